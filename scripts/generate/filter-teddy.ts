// Assembles the WebAssembly prefilter. It runs before filter-worker.ts, which bundles the result.
import fs from 'node:fs';
import loadWabt from 'wabt';

const folder = new URL('../../runtime/engine/filters/', import.meta.url);

const wabt = await loadWabt();
const prefilter = wabt.parseWat('teddy.wat', fs.readFileSync(new URL('teddy.wat', folder), 'utf8'));
prefilter.validate();
const { buffer } = prefilter.toBinary({});
fs.writeFileSync(new URL('teddy.generated.js', folder), `export const TEDDY_WASM = new Uint8Array([${buffer}]);\n`);
