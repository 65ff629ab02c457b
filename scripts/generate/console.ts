// Bundles the console's scripts and style into strings, so that `privet` needs no file beside it to serve them.
import fs from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';

const root = path.join(import.meta.dirname, '../..');
const folder = path.join(root, 'compiler/console');
const inputs = new Set<string>();

async function bundled(entry: string): Promise<string> {
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: [path.join(folder, 'browser', entry)],
    bundle: true,
    minify: true,
    write: false,
    metafile: true,
    legalComments: 'none',
    target: ['chrome111', 'firefox121', 'safari16.4'],
  });
  for (const input of Object.keys(metafile.inputs)) inputs.add(input);
  return JSON.stringify(outputFiles[0].text);
}

fs.writeFileSync(
  path.join(folder, 'assets.generated.js'),
  `export const APP_SCRIPT = ${await bundled('main.tsx')};
export const SIGN_IN_SCRIPT = ${await bundled('sign-in.ts')};
export const STYLE = ${await bundled('styles/index.css')};
export const CONSOLE_INPUTS = ${JSON.stringify([...inputs])};
`,
);
