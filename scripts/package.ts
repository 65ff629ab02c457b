// Writes release/: one executable for devices, and a Debian package. Both hold the Node that runs this script.
// `npm run package -- executable` or `-- deb` builds only that one.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { causeOf } from '../runtime/base/error-cause.ts';
import { buildDebianPackage } from './package/debian.ts';
import { buildExecutable } from './package/executable.ts';
import { copyNode } from './package/node-binary.ts';
import { RELEASE, ROOT } from './package/paths.ts';

const BUILDERS: Record<string, (node: string, scratch: string) => Promise<string> | string> = {
  executable: buildExecutable,
  deb: buildDebianPackage,
};

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BUILDERS);
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'privet-package-'));
process.umask(0o022);
try {
  const unknown = wanted.find((name) => !Object.hasOwn(BUILDERS, name));
  if (unknown) throw new Error(`it builds ${Object.keys(BUILDERS).join(' and ')}, not "${unknown}"`);
  if (process.platform !== 'linux') throw new Error('the packages are for Linux, and must be built there');
  fs.mkdirSync(RELEASE, { recursive: true });
  const node = copyNode(scratch);
  for (const name of wanted) {
    const built = await BUILDERS[name](node, scratch);
    const file = path.join(RELEASE, path.basename(built));
    fs.copyFileSync(built, `${file}.tmp`);
    fs.renameSync(`${file}.tmp`, file);
    console.log(`Wrote ${path.relative(ROOT, file)} (${Math.round(fs.statSync(file).size / 1e6)} MB)`);
  }
} catch (error) {
  console.error(`npm run package: ${causeOf(error)}`);
  process.exitCode = 1;
} finally {
  fs.rmSync(scratch, { recursive: true, force: true });
}
