// Bundles the inspector page's script and style into strings, so that the page needs no file beside it.
import fs from 'node:fs';
import path from 'node:path';
import { build, type Plugin } from 'esbuild';

const folder = path.join(import.meta.dirname, '../../compiler/tools/inspector');

/** The runtime imports Node's modules for body filters, which a decision never runs. */
const withoutNode: Plugin = {
  name: 'without-node',
  setup(builder) {
    builder.onResolve({ filter: /^node:/ }, ({ path }) => ({ path, namespace: 'absent' }));
    builder.onLoad({ filter: /./, namespace: 'absent' }, () => ({ contents: 'module.exports = {};' }));
  },
};

async function bundled(entry: string): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [path.join(folder, 'browser', entry)],
    bundle: true,
    minify: true,
    write: false,
    target: 'es2022',
    define: { 'import.meta.url': '""' },
    plugins: [withoutNode],
  });
  return JSON.stringify(outputFiles[0].text);
}

fs.writeFileSync(
  path.join(folder, 'assets.generated.js'),
  `export const SCRIPT = ${await bundled('main.ts')};\nexport const STYLE = ${await bundled('style.css')};\n`,
);
