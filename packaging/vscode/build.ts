// Writes the extension's dist/: its own code, and a copy of the built `privet` as its server. vsce runs this.
import fs from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';
import { licenceNotices } from '../../scripts/build/licence-notices.ts';

const HERE = import.meta.dirname;
const ROOT = path.join(HERE, '../..');
const DIST = path.join(HERE, 'dist');

if (!fs.existsSync(path.join(ROOT, 'dist/privet.js'))) {
  console.error('Privet is not built: run "npm run setup" in its top folder first.');
  process.exit(1);
}
fs.rmSync(DIST, { recursive: true, force: true });
const { metafile } = await build({
  absWorkingDir: ROOT,
  entryPoints: [path.join(HERE, 'extension.ts')],
  outfile: path.join(DIST, 'extension.cjs'),
  bundle: true,
  minify: true,
  platform: 'node',
  external: ['vscode'],
  metafile: true,
  logLevel: 'warning',
});
const bundled = Object.keys(metafile.inputs).map((file) => path.join(ROOT, file));
fs.writeFileSync(path.join(DIST, 'THIRD-PARTY-NOTICES.txt'), licenceNotices(bundled));

fs.mkdirSync(path.join(DIST, 'server'));
for (const name of fs.readdirSync(path.join(ROOT, 'dist'))) {
  if (/\.(?:js|txt)$/.test(name)) fs.copyFileSync(path.join(ROOT, 'dist', name), path.join(DIST, 'server', name));
}
fs.copyFileSync(path.join(ROOT, 'LICENSE'), path.join(HERE, 'LICENSE'));
