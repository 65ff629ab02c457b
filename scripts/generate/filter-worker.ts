// Bundles the filter thread's program into a string, so that it starts alike from the sources and from any build.
import fs from 'node:fs';
import path from 'node:path';
import { buildSync } from 'esbuild';

const folder = path.join(import.meta.dirname, '../../runtime/engine/filters');

const { outputFiles } = buildSync({
  entryPoints: [path.join(folder, 'worker-main.ts')],
  bundle: true,
  minify: true,
  write: false,
  platform: 'node',
  target: 'node20.19',
  define: { 'import.meta.url': 'parentUrl' },
  banner: { js: "const parentUrl = require('node:worker_threads').workerData;" },
});

fs.writeFileSync(
  path.join(folder, 'worker-source.generated.js'),
  `export const WORKER_SOURCE = ${JSON.stringify(outputFiles[0].text)};\n`,
);
