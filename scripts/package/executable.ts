import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { thirdPartyNotices } from './node-binary.ts';
import { DIST, RELEASE } from './paths.ts';
import { run } from './run.ts';

/** Node's names for the embedded script, and for the marker that says that there is one. */
const RESOURCE = 'NODE_SEA_BLOB';
const FUSE = 'NODE_SEA_FUSE_fce680ab2cc467b6e072b8b5df1996b2';

/** `privet-proxy.cjs` inside a copy of Node, as a single executable application. */
export async function buildExecutable(node: string, scratch: string): Promise<string> {
  fs.copyFileSync(path.join(DIST, 'privet-proxy.cjs'), path.join(scratch, 'privet-proxy.cjs'));
  const config = { main: 'privet-proxy.cjs', output: 'sea.blob', disableExperimentalSEAWarning: true };
  fs.writeFileSync(path.join(scratch, 'sea.json'), JSON.stringify(config));
  run(node, ['--experimental-sea-config', 'sea.json'], scratch);

  const executable = path.join(scratch, `privet-proxy-linux-${process.arch}`);
  fs.copyFileSync(node, executable);
  const postject = createRequire(import.meta.url).resolve('postject/dist/cli.js');
  run(process.execPath, [postject, executable, RESOURCE, 'sea.blob', '--sentinel-fuse', FUSE], scratch);
  run(executable, ['--version']);
  fs.writeFileSync(path.join(RELEASE, 'THIRD-PARTY-NOTICES.txt'), thirdPartyNotices());
  return executable;
}
