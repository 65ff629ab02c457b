// Assembles the WebAssembly sieve. It runs before filter-worker.ts, which bundles the result.
import fs from 'node:fs';
import loadWabt from 'wabt';

const folder = new URL('../../runtime/engine/filters/', import.meta.url);

const wabt = await loadWabt();
const sieve = wabt.parseWat('sieve.wat', fs.readFileSync(new URL('sieve.wat', folder), 'utf8'));
sieve.validate();
const { buffer } = sieve.toBinary({});
fs.writeFileSync(new URL('sieve.generated.js', folder), `export const SIEVE_CODE = new Uint8Array([${buffer}]);\n`);
