// Rules and traffic for the benchmarks of a whole device.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { PRIVET } from '../support/cli.ts';
import { corpusPath, STOCK_FILES } from '../support/corpus.ts';
import { startHttpOrigin } from '../support/servers.ts';
import { tempFolder } from '../support/temp-folder.ts';

export const LARGE_FILES = [...STOCK_FILES, corpusPath('large.action')];

const PAGES = new Map(
  fs
    .readdirSync(corpusPath('pages'))
    .map((name) => [`http://pages.test/${name}`, fs.readFileSync(path.join(corpusPath('pages'), name))]),
);
export const PAGE_URLS = [...PAGES.keys()];
export const SMALL_BODY = 'x'.repeat(1024);

/** Stands in for the whole web: `PAGE_URLS` are real pages, each time a little different, and all else is a small file. */
export function startWeb() {
  let served = 0;
  return startHttpOrigin((request, response) => {
    const page = PAGES.get(request.url ?? '');
    if (page) response.setHeader('Content-Type', 'text/html').end(Buffer.concat([page, Buffer.from(`${served++}`)]));
    else response.setHeader('Content-Type', 'application/octet-stream').end(SMALL_BODY);
  });
}

/** With its defaults, Privoxy would close connections sooner and turn clients away, which would favour Privet. */
const CONNECTION_SETTINGS = [
  'keep-alive-timeout 60',
  'default-server-timeout 60',
  'tolerate-pipelining 1',
  'max-client-connections 512',
  'listen-backlog 1024',
];

/** A config with these rule files, which forwards every request to `parent`. */
export function configFor(files: readonly string[], parent: string) {
  const names = files.map((file) => `${file.endsWith('.filter') ? 'filterfile' : 'actionsfile'} ${file}`);
  return [`forward / ${parent}`, ...CONNECTION_SETTINGS, ...names, ''].join('\n');
}

/** Gives the path of the bundle. */
export function compileConfig(config: string, ...flags: string[]) {
  const cwd = tempFolder({ config });
  execFileSync(process.execPath, [PRIVET, 'compile', 'config', '-o', 'rules.privet', ...flags], { cwd, stdio: 'pipe' });
  return path.join(cwd, 'rules.privet');
}
