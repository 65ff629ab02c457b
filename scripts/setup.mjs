// Installs the dependencies if they are missing or older than the lock file, so that `npm start` and `npm test` work
// on a fresh clone. It is plain JavaScript because it runs before tsx is there.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';

const root = new URL('..', import.meta.url);
const lockedPackages = (file) => {
  const path = new URL(file, root);
  return fs.existsSync(path) ? JSON.parse(fs.readFileSync(path, 'utf8')).packages : {};
};

const installed = lockedPackages('node_modules/.package-lock.json');
const isCurrent = Object.entries(lockedPackages('package-lock.json')).every(
  ([name, { version, optional }]) => name === '' || optional || installed[name]?.version === version,
);

if (!isCurrent) {
  console.error('Installing the dependencies. Where re2 has no prebuilt file, it compiles for about two minutes.');
  const { status } = spawnSync('npm ci --include=dev', { cwd: root, shell: true, stdio: ['ignore', 2, 2] });
  process.exit(status ?? 1);
}
