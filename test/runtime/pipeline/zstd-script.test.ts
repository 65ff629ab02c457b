import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Decompress } from 'fzstd';
import { ScriptZstdDecoder } from '../../../runtime/pipeline/decoding/zstd-script.ts';
import { zstdFrame } from '../../support/zstd.ts';

const WORDS = ['the first block, ', 'the second, ', 'and the third'];
const FRAME = zstdFrame(WORDS.map((text) => Buffer.from(text)));
const FIRST_END = FRAME.indexOf(WORDS[0]) + WORDS[0].length;

function decode() {
  const decoder = new ScriptZstdDecoder(Decompress);
  const first = decoder.push(FRAME.subarray(0, FIRST_END), false);
  return String(Buffer.concat([...first, ...decoder.push(FRAME.subarray(FIRST_END), true)]));
}

test('a block that a busy machine interrupts is decoded again, and nothing comes out twice', (t) => {
  const { push } = Decompress.prototype;
  let starved = false;
  t.mock.method(Decompress.prototype, 'push', function (this: Decompress, block: Uint8Array, isLast: boolean) {
    push.call(this, block, isLast);
    if (!isLast || starved) return;
    starved = true;
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60_000);
  });
  assert.equal(decode(), WORDS.join(''));
  assert.ok(starved);
});

test('a block that never ends is given up', (t) => {
  t.mock.method(Decompress.prototype, 'push', () => /(x+x+)+y/.test('x'.repeat(60)));
  assert.throws(decode, /out of time/);
});
