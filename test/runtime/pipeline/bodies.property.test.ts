import assert from 'node:assert/strict';
import { test } from 'node:test';
import zlib from 'node:zlib';
import fc from 'fast-check';
import { deanimateGif } from '../../../runtime/pipeline/bodies/gif.ts';
import { withDecoded } from '../../../runtime/pipeline/bodies/whole-decoding.ts';
import { ByteSource } from '../../../runtime/pipeline/decoding/byte-source.ts';
import type { Coding } from '../../../runtime/pipeline/decoding/decode.ts';
import { skipGzipHeader } from '../../../runtime/pipeline/decoding/gzip-header.ts';
import { ANIMATED_GIF, GIF_COMMENT, GIF_END, GIF_LOOP, GIF_START, gifControl, gifImage } from '../../support/gif.ts';
import { propertyOptions } from '../../support/property.ts';
import { zstdFrame } from '../../support/zstd.ts';

const bytes = (constraints: fc.IntArrayConstraints = {}) =>
  fc.uint8Array(constraints).map((array) => Buffer.from(array));
const keep = fc.constantFrom('first' as const, 'last' as const);

/** A good file with some bytes changed, and perhaps cut short. */
function damaged(file: Buffer) {
  const changes = fc.array(fc.tuple(fc.nat(file.length - 1), fc.nat(255)), { maxLength: 4 });
  return fc.tuple(changes, fc.option(fc.nat(file.length), { freq: 2 })).map(([pairs, length]) => {
    const copy = Buffer.from(file);
    for (const [at, byte] of pairs) copy[at] = byte;
    return copy.subarray(0, length ?? file.length);
  });
}

test('of any animation the wanted frame is kept', () => {
  const extras = fc.array(fc.constantFrom(GIF_LOOP, GIF_COMMENT), { maxLength: 2 });
  const control = fc.option(fc.nat(255).map(gifControl), { nil: Buffer.alloc(0) });
  const frame = fc.record({ control, extras, image: fc.constantFrom(0 as const, 1 as const).map(gifImage) });
  const property = fc.property(fc.array(frame, { minLength: 1 }), keep, (frames, which) => {
    const blocks = frames.flatMap((each) => [each.control, ...each.extras, each.image]);
    const kept = frames[which === 'first' ? 0 : frames.length - 1];
    const expected = Buffer.concat([GIF_START, kept.control, kept.image, GIF_END]);
    assert.deepEqual(deanimateGif(Buffer.concat([GIF_START, ...blocks, GIF_END]), which), expected);
  });
  fc.assert(property, propertyOptions(200));
});

test('a damaged GIF is left alone, or becomes a still that stays as it is', () => {
  const noise = bytes().map((rest) => Buffer.concat([GIF_START.subarray(0, 6), rest]));
  const property = fc.property(fc.oneof(damaged(ANIMATED_GIF), noise), keep, (gif, which) => {
    const still = deanimateGif(gif, which);
    if (still === undefined) return;
    assert(still.length <= gif.length + 1);
    assert.deepEqual(deanimateGif(still, 'last'), still);
  });
  fc.assert(property, propertyOptions(2000));
});

test('a gzip header ends where zlib says, and none of its beginnings passes for a whole one', async () => {
  const text = bytes({ min: 1 }).map((word) => Buffer.concat([word, Buffer.of(0)]));
  const extra = bytes().map((field) => Buffer.concat([Buffer.of(field.length, 0), field]));
  const fields = fc.tuple(fc.option(extra, { freq: 2 }), fc.option(text, { freq: 2 }), fc.option(text, { freq: 2 }));
  const property = fc.asyncProperty(fields, bytes(), async (optional, content) => {
    const gzip = zlib.gzipSync(content);
    const header = Buffer.concat([gzip.subarray(0, 10), ...optional.filter((field) => field !== null)]);
    header[3] = optional.reduce((flags, field, index) => (field ? flags | (4 << index) : flags), 0);
    const file = Buffer.concat([header, gzip.subarray(10)]);
    assert.deepEqual(zlib.gunzipSync(file), content);
    const input = new ByteSource([file]);
    await skipGzipHeader(input);
    assert.deepEqual(await input.read(file.length), file.subarray(header.length));
    await assert.rejects(skipGzipHeader(new ByteSource([header.subarray(0, -1)])), /cut short/);
  });
  await fc.assert(property, propertyOptions(300));
});

const TEXT = Buffer.from('a cat and a dog, '.repeat(20));
const LIMIT = 4096;
const SAMPLES: [Coding, Buffer][] = [
  ['gzip', zlib.gzipSync(TEXT)],
  ['deflate', zlib.deflateSync(TEXT)],
  ['br', zlib.brotliCompressSync(TEXT)],
  ['zstd', zstdFrame([TEXT.subarray(0, 20), { byte: 7, times: 100 }, TEXT.subarray(0, 5)])],
];

for (const [coding, sample] of SAMPLES) {
  test(`damaged ${coding} gives a body within the limit, or a clear error`, async () => {
    const property = fc.asyncProperty(damaged(sample), async (body) => {
      const result = await withDecoded(coding, body, LIMIT, async (plain) => plain.length).catch(String);
      if (typeof result === 'number') assert(result <= LIMIT);
      else assert.match(result, /cannot be decoded: ./);
    });
    await fc.assert(property, propertyOptions(200));
  });
}
