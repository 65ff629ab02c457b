import fs from 'node:fs';
import path from 'node:path';

// Other people's data is not part of the project. docs/internals/testing.md says where it comes from.
const CORPUS = path.resolve(process.env.PRIVET_CORPUS ?? path.join(import.meta.dirname, '../../../shared/corpus'));

export const PRIVOXY_DIR = process.env.PRIVOXY_DIR ?? '/etc/privoxy';

export const STOCK_FILES = ['match-all.action', 'default.action', 'user.action', 'default.filter', 'user.filter'].map(
  (name) => path.join(PRIVOXY_DIR, name),
);

export function corpusPath(name: string) {
  const file = path.join(CORPUS, name);
  if (!fs.existsSync(file)) throw new Error(`${file} is missing: point PRIVET_CORPUS at the test corpus`);
  return file;
}

export function corpusUrls() {
  return fs.readFileSync(corpusPath('urls.txt'), 'latin1').split('\n').filter(Boolean);
}
