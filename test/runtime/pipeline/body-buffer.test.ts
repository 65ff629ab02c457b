import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ofLength, UNTIL_CLOSE } from '../../../runtime/message/framing.ts';
import { BodyBuffer } from '../../../runtime/pipeline/bodies/body-buffer.ts';

const MIB = 1024 * 1024;

test('pieces are copied, up to the limit', () => {
  const buffer = new BodyBuffer({ used: 0 }, 40_000, UNTIL_CLOSE);
  const piece = Buffer.alloc(10_000);
  for (const letter of 'abcd') assert.equal(buffer.add(piece.fill(letter)), 'added');
  assert.equal(buffer.add(Buffer.from('e')), 'over-limit');
  assert.equal(buffer.bytes.toString(), [...'abcd'].map((letter) => letter.repeat(10_000)).join(''));
});

test('all bodies together stay within the budget, and give it back', () => {
  const budget = { used: 0 };
  const piece = Buffer.alloc(4 * MIB);
  const buffers = Array.from({ length: 33 }, () => new BodyBuffer(budget, 4 * MIB, ofLength(4 * MIB)));
  assert.equal(budget.used, 0);
  assert.deepEqual(
    buffers.map((buffer) => buffer.add(piece)),
    [...Array(32).fill('added'), 'over-budget'],
  );
  buffers[0].release();
  assert.equal(buffers[32].add(piece), 'added');
  for (const buffer of buffers) buffer.release();
  assert.equal(budget.used, 0);
});

test('a length that is only declared takes next to nothing', () => {
  const budget = { used: 0 };
  new BodyBuffer(budget, 4 * MIB, ofLength(4 * MIB)).add(Buffer.alloc(10));
  assert.equal(budget.used, 80);
});

test('a body that has grown by decoding is charged at its new size', () => {
  const budget = { used: 0 };
  const buffer = new BodyBuffer(budget, MIB, UNTIL_CLOSE);
  buffer.add(Buffer.alloc(10));
  assert.ok(buffer.replaceWith(Buffer.alloc(MIB)));
  assert.equal(budget.used, MIB);
  buffer.release();
  assert.equal(budget.used, 0);
});
