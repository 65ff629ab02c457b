import assert from 'node:assert/strict';
import { test } from 'node:test';
import zlib from 'node:zlib';
import { findHeader } from '../../../runtime/message/head.ts';
import { DecodeStage } from '../../../runtime/pipeline/bodies/decode-stage.ts';
import { filterResponseBody } from '../../../runtime/pipeline/bodies/response-body.ts';
import { MAX_BLOCKS } from '../../../runtime/pipeline/decoding/zstd-frames.ts';
import { ANIMATED_GIF, GIF_END, GIF_START, gifControl, gifImage } from '../../support/gif.ts';
import { Rewriter, type RewriterOptions, responseHead, throughStages } from '../../support/rewriting.ts';
import { zstdFrame } from '../../support/zstd.ts';

const TEXT = 'a cat and a dog, '.repeat(20);
/** From `zstd -19`. */
const ZSTD_TEXT = Buffer.from('KLUv/QRoxQAAiGEgY2F0IGFuZCBhIGRvZywgAQCBSJ1L4jimWw==', 'base64');
const FILTERED = TEXT.replaceAll('cat', 'tiger');

const filters = 'FILTER: f\ns/cat/tiger/g\nEXTERNAL-FILTER: upper\ntr a-z A-Z';
const filtering = (more = '', config = '', options: RewriterOptions = {}) =>
  Rewriter.forAll(`+filter{f} ${more}`, { filters, config }, options);
const page = (...headers: string[]) => responseHead(200, 'Content-Type: text/html', ...headers);
const encoded = (coding: string) => page(`Content-Encoding: ${coding}`);

test("the types that are filtered are Privoxy's, but for event streams", async () => {
  const rewriter = await filtering();
  const isHeld = (type: string) => rewriter.respond(responseHead(404, `Content-Type: ${type}`)).kind === 'buffer';
  for (const type of ['text/html', 'text/css', 'image/svg+xml', 'application/javascript']) assert(isHeld(type), type);
  for (const type of ['text/plain', 'application/json', 'TEXT/HTML', 'image/gif', 'text/event-stream']) {
    assert(!isHeld(type), type);
  }
  assert.equal(rewriter.respond(responseHead(200)).kind, 'buffer');
});

test('responses without a whole body, or in an unknown coding, stream', async () => {
  const rewriter = await filtering();
  for (const status of [101, 204, 206, 304]) assert.equal(rewriter.respond(responseHead(status)).kind, 'stream');
  assert.equal(rewriter.respond(page(), 'head http://a.test/').kind, 'stream');
  for (const coding of ['compress', 'gzip, br', 'dcb']) assert.equal(rewriter.respond(encoded(coding)).kind, 'stream');
});

test('force-text-mode filters any type, a 206, and despite X-Filter: No', async () => {
  const rewriter = await filtering('+force-text-mode', 'enable-remote-http-toggle 1');
  const head = responseHead(206, 'Content-Type: image/png');
  assert.equal(rewriter.respond(head, 'http://a.test/', 'X-Filter: No').kind, 'buffer');
});

test('a body that no filter changed is not copied', async () => {
  const body = Buffer.from('a dog');
  const exchange = (await filtering()).forwarded('http://a.test/');
  assert.equal((await filterResponseBody(exchange, { content: 'text', coding: undefined }, page(), body)).body, body);
});

const gzip = zlib.gzipSync(TEXT);
const gzipWithFields = Buffer.concat([
  Buffer.from('\x1f\x8b\x08\x1e\0\0\0\0\0\x03\x02\0xyname\0comment\0??', 'latin1'),
  gzip.subarray(10, -8),
  Buffer.from('a wrong checksum, and more'),
]);
const SKIPPABLE_FRAME = Buffer.of(0x50, 0x2a, 0x4d, 0x18, 1, 0, 0, 0, 7);
const halves = [TEXT.slice(0, 4), TEXT.slice(4)].map((half) => zstdFrame([Buffer.from(half)]));

const FLUSHED = { finishFlush: zlib.constants.Z_SYNC_FLUSH };

const DECODABLE: [string, string, Buffer][] = [
  ['gzip', 'as zlib writes it', gzip],
  ['X-GZIP', 'with every field and wrong checksums', gzipWithFields],
  ['deflate', 'wrapped', zlib.deflateSync(TEXT)],
  ['deflate', 'raw', zlib.deflateRawSync(TEXT)],
  ['br', 'as zlib writes it', zlib.brotliCompressSync(TEXT)],
  ['zstd', 'as its own tool writes it', ZSTD_TEXT],
  ['zstd', 'in several frames', Buffer.concat([halves[0], SKIPPABLE_FRAME, halves[1]])],
  ['zstd', 'flushed but never finished', zstdFrame([Buffer.from(TEXT), Buffer.alloc(0)]).subarray(0, -3)],
  [
    'gzip',
    'in several members',
    Buffer.concat([TEXT.slice(0, 4), '', TEXT.slice(4)].map((part) => zlib.gzipSync(part))),
  ],
  ['gzip', 'flushed but never finished', zlib.gzipSync(TEXT, FLUSHED)],
  ['gzip', 'without its trailer', gzip.subarray(0, -8)],
  ['deflate', 'flushed but never finished', zlib.deflateSync(TEXT, FLUSHED)],
  [
    'br',
    'flushed but never finished',
    zlib.brotliCompressSync(TEXT, { finishFlush: zlib.constants.BROTLI_OPERATION_FLUSH }),
  ],
];

for (const [coding, how, bytes] of DECODABLE) {
  test(`${coding} ${how} is decoded, filtered and sent plain`, async () => {
    const { head, body } = await (await filtering()).filtered(encoded(coding), bytes);
    assert.deepEqual([body.toString(), findHeader(head.headers, 'content-encoding')], [FILTERED, undefined]);
  });

  test(`${coding} ${how} is decoded as it streams, a byte at a time`, async () => {
    const { head, body } = await throughStages(
      [new DecodeStage()],
      encoded(coding),
      [...bytes].map((byte) => Buffer.of(byte)),
    );
    assert.deepEqual([body.toString(), findHeader(head.headers, 'content-encoding')], [TEXT, undefined]);
  });
}

test('a stream that cannot be decoded passes as it came, unless some of it has gone out decoded', async () => {
  const plain = await throughStages([new DecodeStage()], encoded('gzip'), [Buffer.from(TEXT), Buffer.from('!')]);
  assert.deepEqual([plain.body.toString(), findHeader(plain.head.headers, 'content-encoding')], [`${TEXT}!`, 'gzip']);
  const damaged = [zlib.gzipSync(TEXT, FLUSHED), Buffer.alloc(9, 0xff)];
  await assert.rejects(throughStages([new DecodeStage()], encoded('gzip'), damaged), /its gzip cannot be decoded/);
});

test('a gzip body that arrives in one piece is decoded as one that streams', async () => {
  const whole = zlib.gzipSync(TEXT);
  const wrongChecksum = Buffer.concat([whole.subarray(0, -8), Buffer.alloc(4), whole.subarray(-4)]);
  const large = TEXT.repeat(Math.ceil(1e6 / TEXT.length));
  const cases: [Buffer, string][] = [
    [whole, TEXT],
    [wrongChecksum, TEXT],
    [Buffer.concat([whole, whole]), TEXT + TEXT],
    [Buffer.concat([whole, Buffer.of(9, 9, 0, 0)]), TEXT],
    [zlib.gzipSync(large), large],
    [zlib.gzipSync(''), ''],
  ];
  for (const [bytes, text] of cases) {
    const { head, body } = await throughStages([new DecodeStage()], encoded('gzip'), [bytes]);
    assert.deepEqual([body.toString(), findHeader(head.headers, 'content-encoding')], [text, undefined]);
  }
});

const BOMB = Buffer.alloc(1024 * 1024, 'cat');

const UNDECODABLE: [string, string, Buffer][] = [
  ['gzip', 'that is plain text', Buffer.from(TEXT)],
  ['gzip', 'that is cut short', gzip.subarray(0, 20)],
  ['deflate', 'that is cut short', zlib.deflateSync(TEXT).subarray(0, 10)],
  ['br', 'that is cut short', zlib.brotliCompressSync(TEXT).subarray(0, 10)],
  ['zstd', 'that is cut short', ZSTD_TEXT.subarray(0, -6)],
  ['zstd', 'with a window of a gigabyte', zstdFrame([Buffer.from('cat')], 30)],
  ['zstd', 'of countless empty blocks', zstdFrame(Array(MAX_BLOCKS + 1).fill(Buffer.alloc(0)))],
  ['gzip', 'over the limit', zlib.gzipSync(BOMB)],
  ['deflate', 'over the limit', zlib.deflateSync(BOMB)],
  ['br', 'over the limit', zlib.brotliCompressSync(BOMB, { params: { [zlib.constants.BROTLI_PARAM_QUALITY]: 4 } })],
  ['zstd', 'over the limit', zstdFrame(Array(8192).fill({ byte: 0, times: 65536 }))],
];

for (const [coding, how, bytes] of UNDECODABLE) {
  test(`${coding} ${how} passes unchanged, and is logged`, async () => {
    const errors: string[] = [];
    const rewriter = await filtering('', 'buffer-limit 100', { log: { error: (line) => errors.push(line) } });
    const { head, body } = await rewriter.filtered(encoded(coding), bytes);
    assert.deepEqual(body, bytes);
    assert.equal(findHeader(head.headers, 'content-encoding'), coding);
    assert.match(errors.join(), how === 'over the limit' ? /larger than buffer-limit/ : /cannot be decoded/);
  });
}

test('many bodies decoded at once all arrive', async () => {
  const rewriter = await filtering();
  const bodies = Array.from({ length: 100 }, (_, index) => (index % 2 ? gzip : gzip.subarray(0, 20)));
  const results = await Promise.all(bodies.map((body) => rewriter.filtered(encoded('gzip'), body)));
  assert.equal(results.filter(({ body }) => body.toString() === FILTERED).length, 50);
});

test('enable-compression deflates a large changed body for a client that accepts it', async () => {
  const rewriter = await filtering('', 'enable-compression 1');
  const large = await rewriter.filtered(page(), TEXT.repeat(4), 'Accept-Encoding: gzip, deflate');
  assert.equal(findHeader(large.head.headers, 'content-encoding'), 'deflate');
  assert.equal(zlib.inflateSync(large.body).toString(), FILTERED.repeat(4));
  const plain = [
    [TEXT, 'deflate'],
    ['dog'.repeat(1000), 'deflate'],
    [TEXT.repeat(4), 'gzip'],
    [TEXT.repeat(4), 'deflate;q=0'],
  ];
  for (const [body, accepted] of plain) {
    const { head } = await rewriter.filtered(page(), body, `Accept-Encoding: ${accepted}`);
    assert.equal(findHeader(head.headers, 'content-encoding'), undefined);
  }
});

test('an external filter runs after the others, and only with leave', async () => {
  for (const [allowExternalFilters, expected] of [
    [true, 'A TIGER'],
    [false, 'a tiger'],
  ] as const) {
    const rewriter = await filtering('+external-filter{upper}', '', { allowExternalFilters });
    assert.equal((await rewriter.filtered(page(), 'a cat')).body.toString(), expected);
  }
});

test('deanimate-gifs keeps one frame with its control block, and leaves a broken file alone', async () => {
  const gif = responseHead(200, 'Content-Type: image/gif');
  const still = async (which: string, body: Buffer) =>
    (await (await Rewriter.forAll(`+deanimate-gifs{${which}}`)).filtered(gif, body)).body;
  assert.deepEqual(
    await still('first', ANIMATED_GIF),
    Buffer.concat([GIF_START, gifControl(10), gifImage(0), GIF_END]),
  );
  assert.deepEqual(await still('last', ANIMATED_GIF), Buffer.concat([GIF_START, gifControl(20), gifImage(1), GIF_END]));
  const broken = ANIMATED_GIF.subarray(0, -4);
  assert.deepEqual(await still('last', broken), broken);
});
