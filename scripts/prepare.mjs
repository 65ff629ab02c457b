// npm runs this before it packs, and when it installs from a folder or a git URL.
//
// For a git URL, npm first runs `npm install` in a temporary clone. Under `npm install -g` that nested command is global
// too, so it installs no dependencies, and instead links the clone where the package is about to be unpacked. This
// script therefore installs them, and removes the link. Because package.json has `bundleDependencies`, npm unpacks
// nothing else into that place meanwhile.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { installDependencies, ROOT } from './setup/dependencies.mjs';

const { npm_config_global_prefix: prefix, npm_package_name: name, _PACOTE_NO_PREPARE_: nested } = process.env;

function removeLinkToClone() {
  const place = path.join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', name);
  if (!fs.existsSync(place) || fs.realpathSync(place) !== fs.realpathSync(ROOT)) return;
  fs.unlinkSync(place);
  fs.mkdirSync(place);
}

const isTemporaryClone = /[\\/]_cacache[\\/]tmp[\\/]git-clone/.test(ROOT);
// npm runs this again once the nested install has ended.
if (isTemporaryClone && nested && process.env.INIT_CWD === ROOT) process.exit(0);
if (isTemporaryClone) removeLinkToClone();
installDependencies();
process.exit(spawnSync('npm run -s build', { cwd: ROOT, shell: true, stdio: ['ignore', 2, 2] }).status ?? 1);
