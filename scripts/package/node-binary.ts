import fs from 'node:fs';
import path from 'node:path';
import { DIST } from './paths.ts';
import { run } from './run.ts';

/** What the official builds of Node link to, and every system with glibc has. */
const SYSTEM_LIBRARY = /^(?:ld-linux.*|lib(?:c|m|dl|rt|pthread|atomic|gcc_s|stdc\+\+))\.so/;

/** A copy of the running Node without its symbols. It must not need libraries that a device lacks. */
export function copyNode(folder: string): string {
  const needed = [...run('objdump', ['-p', process.execPath]).matchAll(/NEEDED +(\S+)/g)].map(([, name]) => name);
  const foreign = needed.filter((name) => !SYSTEM_LIBRARY.test(name));
  if (foreign.length > 0) {
    throw new Error(`${process.execPath} needs ${foreign.join(', ')}: run this with an official build of Node`);
  }
  const copy = path.join(folder, 'node');
  run('strip', ['--remove-section=.comment', '-o', copy, process.execPath]);
  return copy;
}

/** The licences of the bundled packages, and Node's own. */
export function thirdPartyNotices(): string {
  const places = ['../../LICENSE', '../../share/doc/nodejs/LICENSE'].map((file) => path.join(process.execPath, file));
  const licence = places.find((file) => fs.existsSync(file));
  if (licence === undefined) throw new Error(`Node's licence must be shipped, and is not at ${places.join(' or ')}`);
  const bundled = fs.readFileSync(path.join(DIST, 'THIRD-PARTY-NOTICES.txt'), 'utf8');
  return `${bundled}\n${'='.repeat(80)}\n\nNode.js ${process.versions.node}\n\n${fs.readFileSync(licence, 'utf8')}`;
}
