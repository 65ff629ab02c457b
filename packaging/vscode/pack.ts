// Packs the extension into release/privet-VERSION.vsix, or into the file that is named.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { VERSION } from '../../runtime/base/version.ts';

/** Fetched when it is needed: as a development dependency it would add some 200 packages to every install. */
const VSCE = '@vscode/vsce@3.9.2';

const output = path.resolve(process.argv[2] ?? path.join(import.meta.dirname, `../../release/privet-${VERSION}.vsix`));
fs.mkdirSync(path.dirname(output), { recursive: true });
const flags = ['--no-dependencies', '--allow-missing-repository', '--no-update-package-json', '--no-git-tag-version'];
const { status, error } = spawnSync(
  'npm',
  [
    'exec',
    '--yes',
    '--ignore-scripts',
    `--package=${VSCE}`,
    '--',
    'vsce',
    'package',
    VERSION,
    ...flags,
    '--out',
    output,
  ],
  { cwd: import.meta.dirname, stdio: ['ignore', 'inherit', 'inherit'] },
);
if (error) console.error(`cannot run npm: ${error.message}`);
process.exitCode = status ?? 1;
