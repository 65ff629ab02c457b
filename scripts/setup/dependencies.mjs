import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

export const ROOT = path.join(import.meta.dirname, '../..');

/** The options of an outer `npm install -g` or `npm pack --dry-run` reach a nested npm through the environment. */
export const LOCALLY = '--global=false --location=project --dry-run=false';

function lockedPackages(file) {
  const location = path.join(ROOT, file);
  return fs.existsSync(location) ? JSON.parse(fs.readFileSync(location, 'utf8')).packages : {};
}

/** Installs the dependencies if they are missing or differ from the lock file. It leaves re2 uncompiled. */
export function installDependencies() {
  const installed = lockedPackages('node_modules/.package-lock.json');
  const isCurrent = Object.entries(lockedPackages('package-lock.json')).every(
    ([name, { version, optional }]) => name === '' || optional || installed[name]?.version === version,
  );
  if (isCurrent) return;
  console.error('Installing the dependencies.');
  const command = `npm ci --include=dev --ignore-scripts --prefer-offline --no-audit --no-fund --prefix=. ${LOCALLY}`;
  const { status } = spawnSync(command, { cwd: ROOT, shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}
