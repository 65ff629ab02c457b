import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { type Framing, NO_BODY, ofLength } from '../../../../runtime/message/framing.ts';
import { withFraming } from '../../../../runtime/transport/http1/framing.ts';
import { writeBodyEnd, writeBodyPiece, writeHead } from '../../../../runtime/transport/http1/message-writer.ts';
import { propertyOptions } from '../../../support/property.ts';
import { nodeRequests, nodeResponse } from './node-oracle.ts';
import { readRequests, readResponses, split } from './read-messages.ts';

const SYNTAX = [
  '\r\n',
  '\r\n\r\n',
  '\n',
  '\r',
  ' ',
  '\t',
  '\0',
  ':',
  ';',
  ',',
  '"',
  '0',
  '1',
  'a',
  '\xa0',
  '0\r\n\r\n',
];
const FRAMING = ['Content-Length: 3', 'Transfer-Encoding: chunked', 'Content-Length', 'chunked', 'GET /x HTTP/1.1\r\n'];
const anyByte = fc.integer({ min: 0, max: 255 }).map((code) => String.fromCharCode(code));
const snippet = fc.oneof(fc.constantFrom(...SYNTAX), fc.constantFrom(...FRAMING), anyByte);
const trickyText = fc.string({ unit: snippet, maxLength: 8 });
const cuts = fc.array(fc.nat(), { maxLength: 6 });

const header = fc.oneof(
  fc
    .tuple(fc.stringMatching(/^X-[A-Za-z]{1,8}$/), fc.stringMatching(/^[!-~][ -~]{0,20}$/))
    .map((parts) => parts.join(': ')),
  // Longer than the window in which lines are decoded.
  fc.integer({ min: 900, max: 1100 }).map((length) => `X-Long: ${'y'.repeat(length)}`),
);
const chunk = fc
  .tuple(trickyText.filter(Boolean), fc.constantFrom('', ';a', ';a=b'), fc.constantFrom('', '00'))
  .map(([data, extension, zeros]) => `${zeros}${data.length.toString(16)}${extension}\r\n${data}\r\n`);
const framedBody = fc.oneof(
  trickyText.map((body) => `Content-Length: ${body.length}\r\n\r\n${body}`),
  fc
    .tuple(fc.array(chunk, { maxLength: 4 }), fc.constantFrom('', 'X-Sum: 1\r\n'))
    .map(([chunks, trailer]) => `Transfer-Encoding: chunked\r\n\r\n${chunks.join('')}0\r\n${trailer}\r\n`),
  fc.constant('\r\n'),
);
const messageAfter = (start: fc.Arbitrary<string>) =>
  fc
    .tuple(start, fc.array(header, { maxLength: 3 }), framedBody)
    .map(([line, headers, rest]) => [line, ...headers, rest].join('\r\n'));
const requestLine = fc
  .tuple(fc.constantFrom('GET', 'POST', 'PUT', 'PROPFIND'), fc.nat(99))
  .map(([method, path]) => `${method} /${path} HTTP/1.1`);
const requests = fc.array(messageAfter(requestLine), { minLength: 1, maxLength: 3 }).map((list) => list.join(''));
const responses = messageAfter(fc.constantFrom('HTTP/1.1 200 OK', 'HTTP/1.1 404 Not Found'));

const damaged = (messages: fc.Arbitrary<string>) =>
  fc
    .tuple(messages, fc.array(fc.tuple(fc.nat(), fc.nat(2), snippet), { minLength: 1, maxLength: 3 }))
    .map(([text, edits]) =>
      edits.reduce((result, [place, removed, inserted]) => {
        // Counted from the end, where the framing is.
        const at = Math.max(0, result.length - (place % 120));
        return result.slice(0, at) + inserted + result.slice(at + removed);
      }, text),
    );

const ourRequests = (pieces: string[]) =>
  readRequests(...pieces).messages.map(({ head, body }) => ({ start: head.target, body }));
const ourResponse = (pieces: string[]) =>
  readResponses(...pieces)
    .messages.map(({ head, body }) => ({ start: String(head.status), body }))
    .at(0);

test('well-formed requests end where node:http ends them, however the bytes are split', async () => {
  const property = fc.asyncProperty(requests, cuts, async (text, places) => {
    const theirs = await nodeRequests([text]);
    assert.ok(theirs.length > 0);
    assert.deepEqual(ourRequests(split(text, places)), theirs);
  });
  await fc.assert(property, propertyOptions(300));
});

test('so do well-formed responses', async () => {
  const property = fc.asyncProperty(responses, cuts, async (text, places) => {
    const theirs = await nodeResponse([text]);
    assert.ok(theirs);
    assert.deepEqual(ourResponse(split(text, places)), theirs);
  });
  await fc.assert(property, propertyOptions(300));
});

test('of damaged requests, those that both accept are the same', async () => {
  const property = fc.asyncProperty(damaged(requests), cuts, async (text, places) => {
    const [ours, theirs] = [ourRequests(split(text, places)), await nodeRequests([text])];
    assert.deepEqual(ours.slice(0, theirs.length), theirs.slice(0, ours.length));
  });
  await fc.assert(property, propertyOptions(1000));
});

test('a damaged response that both accept is the same', async () => {
  const property = fc.asyncProperty(damaged(responses), cuts, async (text, places) => {
    // Against RFC 9110, sections 5.5 and 5.6.1.2, node:http misses a "chunked" before a tab or a comma at the end.
    fc.pre(!/chunked *[\t,][ \t,]*\r?\n/.test(text));
    const [ours, theirs] = [ourResponse(split(text, places)), await nodeResponse([text])];
    assert.deepEqual(ours ?? theirs, theirs ?? ours);
  });
  await fc.assert(property, propertyOptions(1000));
});

test('any bytes give messages or a protocol error, and the same ones however they are split', () => {
  const noise = fc.oneof(damaged(requests), damaged(responses), fc.string({ unit: snippet, maxLength: 40 }));
  const property = fc.property(noise, cuts, (text, places) => {
    assert.deepEqual(readRequests(...split(text, places)), readRequests(text));
    assert.deepEqual(readResponses(...split(text, places)), readResponses(text));
  });
  fc.assert(property, propertyOptions(1000));
});

test('whatever header lines a filter makes, the written message is read back as one, with its body', () => {
  const kinds = fc.constantFrom('none', 'length', 'chunked');
  const property = fc.property(fc.array(trickyText), fc.array(trickyText), kinds, (lines, pieces, kind) => {
    const body = kind === 'none' ? '' : pieces.join('');
    const framing: Framing = {
      none: NO_BODY,
      length: ofLength(body.length),
      chunked: { kind: 'chunked', codings: [] } as const,
    }[kind];
    const written: string[] = [];
    const sink = {
      sendText: (text: string) => written.push(text),
      sendBytes: (bytes: Buffer) => written.push(bytes.toString('latin1')),
    };
    writeHead(sink, 'POST /first HTTP/1.1', withFraming(lines, framing));
    for (const piece of pieces) writeBodyPiece(sink, framing, Buffer.from(piece, 'latin1'));
    writeBodyEnd(sink, framing, []);
    assert.deepEqual(ourRequests([...written, 'GET /next HTTP/1.1\r\n\r\n']), [
      { start: '/first', body },
      { start: '/next', body: '' },
    ]);
  });
  fc.assert(property, propertyOptions(1000));
});
