// re2 is an optional native addon. Where it has no prebuilt file, compiling it takes about two minutes, so that is done
// apart from the install, and once for each machine and version of Node.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { LOCALLY, ROOT } from './dependencies.mjs';

const MODULES = path.join(ROOT, 'node_modules');
const PACKAGE = path.join(MODULES, 're2');
const ADDON = 'build/Release/re2.node';
const FAILURE_LOG = path.join(PACKAGE, 'failed-build.log');
const BUILD_FOLDER = '.re2-build-';

export const isRe2Wanted = () =>
  process.env.PRIVET_NO_RE2 !== '1' &&
  fs.existsSync(PACKAGE) &&
  !fs.existsSync(path.join(PACKAGE, ADDON)) &&
  !fs.existsSync(FAILURE_LOG);

function cacheFile() {
  const { version } = JSON.parse(fs.readFileSync(path.join(PACKAGE, 'package.json'), 'utf8'));
  const cache = process.env.XDG_CACHE_HOME || path.join(os.homedir(), '.cache');
  return path.join(
    cache,
    'privet',
    `re2-${version}-${process.platform}-${process.arch}-${process.versions.modules}.node`,
  );
}

/** By a rename, so that a running proxy never loads half a file. */
function copyAtomically(from, to) {
  fs.mkdirSync(path.dirname(to), { recursive: true });
  fs.copyFileSync(from, `${to}.${process.pid}`);
  fs.renameSync(`${to}.${process.pid}`, to);
}

export function installRe2FromCache() {
  const cached = cacheFile();
  const loads =
    fs.existsSync(cached) && spawnSync(process.execPath, ['-e', 'require(process.argv[1])', cached]).status === 0;
  if (loads) copyAtomically(cached, path.join(PACKAGE, ADDON));
  return loads;
}

/** Builds in a copy of the package, since `npm start` and `npm test` may both be at it. */
export function buildRe2() {
  removeAbandonedBuilds();
  const folder = path.join(MODULES, BUILD_FOLDER + process.pid);
  fs.cpSync(PACKAGE, folder, { recursive: true });
  const options = { cwd: folder, shell: true, encoding: 'utf8', maxBuffer: 2 ** 28 };
  const { status, signal, stdout, stderr } = spawnSync(`npm run install ${LOCALLY}`, options);
  const built = status === 0 && fs.existsSync(path.join(folder, ADDON));
  if (built) keep(path.join(folder, ADDON));
  else if (signal === null) {
    fs.writeFileSync(FAILURE_LOG, stdout + stderr);
    console.error(
      `re2 could not be built, and Privet works without it. See ${FAILURE_LOG}; "npm run re2" tries again.`,
    );
  }
  fs.rmSync(folder, { recursive: true, force: true });
  return built;
}

function keep(addon) {
  copyAtomically(addon, path.join(PACKAGE, ADDON));
  fs.rmSync(FAILURE_LOG, { force: true });
  try {
    copyAtomically(addon, cacheFile());
  } catch {
    // A home folder that cannot be written costs only time.
  }
}

function removeAbandonedBuilds() {
  for (const name of fs.readdirSync(MODULES).filter((entry) => entry.startsWith(BUILD_FOLDER))) {
    try {
      process.kill(Number(name.slice(BUILD_FOLDER.length)), 0);
    } catch {
      fs.rmSync(path.join(MODULES, name), { recursive: true, force: true });
    }
  }
}
