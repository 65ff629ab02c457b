// Makes a fresh clone ready, so that `npm start` and `npm test` need no step before them. It is plain JavaScript because
// it runs before tsx is there.
//
//   node scripts/setup.mjs               installs the dependencies, and builds re2 if it is missing
//   node scripts/setup.mjs --no-wait     the same, but leaves re2 to build in the background
//   node scripts/setup.mjs --no-re2      only installs the dependencies
//   node scripts/setup.mjs --force-re2   builds re2 for this version of Node, and fails if it cannot
import { spawn } from 'node:child_process';
import os from 'node:os';
import { installDependencies } from './setup/dependencies.mjs';
import { buildRe2, installRe2FromCache, isRe2Wanted } from './setup/re2.mjs';

const [mode] = process.argv.slice(2);
const forced = mode === '--force-re2';

installDependencies();
if ((forced || (mode !== '--no-re2' && isRe2Wanted())) && !installRe2FromCache()) {
  if (mode === '--no-wait') {
    console.error('Building the optional re2 in the background. Privet uses it from the first start after that.');
    // It is not detached, so Ctrl-C ends it with the proxy.
    const build = spawn(process.execPath, [import.meta.filename], { stdio: 'ignore' });
    os.setPriority(build.pid, os.constants.priority.PRIORITY_LOW);
    build.unref();
  } else {
    console.error('Building the optional re2, which can take two minutes. PRIVET_NO_RE2=1 skips it.');
    if (!buildRe2() && forced) process.exitCode = 1;
  }
}
