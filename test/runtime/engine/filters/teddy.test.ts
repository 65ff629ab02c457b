import assert from 'node:assert/strict';
import path from 'node:path';
import { test } from 'node:test';
import { TeddyPrefilter } from '../../../../runtime/engine/filters/teddy.ts';
import { runPrivet } from '../../../support/cli.ts';
import { tempFolder } from '../../../support/temp-folder.ts';

const PADDING = 'some words '.repeat(5000);

test('the prefilter passes the positions where a fingerprint starts, and few others', () => {
  const positions: number[] = [];
  const text = Buffer.from(`${PADDING}<BLInk>${PADDING}`);
  TeddyPrefilter.for(new Set(['<bli']))?.scan(text, 0, text.length, (at) => positions.push(at));
  assert.deepEqual(positions, [PADDING.length]);
});

const MACHINES = {
  'no WebAssembly': 'delete globalThis.WebAssembly;',
  'no vector instructions': 'WebAssembly.Module = class { constructor() { throw new WebAssembly.CompileError(); } };',
};

for (const [machine, preload] of Object.entries(MACHINES)) {
  test(`bodies are filtered on a machine with ${machine}`, () => {
    const folder = tempFolder({ 'a.filter': 'FILTER: f Calms.\ns/<blink>/<b>/gi\n', 'machine.cjs': preload });
    const env = { ...process.env, NODE_OPTIONS: `--require "${path.join(folder, 'machine.cjs')}"` };
    const input = `${PADDING}<BLINK>${PADDING}`;
    const { stdout, stderr } = runPrivet(['filter', 'a.filter', '--name', 'f'], { cwd: folder, env, input });
    assert.ok(stdout === `${PADDING}<b>${PADDING}`, stderr);
  });
}
