import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { NO_BODY, ofLength } from '../../../../runtime/message/framing.ts';
import type { ResponseHead } from '../../../../runtime/message/head.ts';
import { METHODS } from '../../../../runtime/message/start-line.ts';
import { isPersistent, responseFraming, withFraming } from '../../../../runtime/transport/http1/framing.ts';
import { MAX_CHUNK_LINE_BYTES, MAX_HEAD_BYTES, MAX_HEADER_LINES } from '../../../../runtime/transport/http1/limits.ts';
import { readRequests, readResponses } from './read-messages.ts';

const post = (headers: string, body = '') => `POST / HTTP/1.1\r\n${headers}\r\n\r\n${body}`;
const chunked = (body: string) => post('Transfer-Encoding: chunked', body);
const response = (status: number, ...headers: string[]): ResponseHead => ({
  version: 'HTTP/1.1',
  status,
  reason: '',
  headers,
});

describe('start lines', () => {
  test('all 36 methods are read in any letter case, and kept as sent', () => {
    assert.equal(METHODS.size, 36);
    for (const method of [...METHODS].flatMap((name) => [name, name.toLowerCase()])) {
      assert.equal(readRequests(`${method} / HTTP/1.1\r\n\r\n`).messages[0].head.method, method);
    }
  });

  for (const line of [
    'BREW / HTTP/1.1',
    'GET /',
    'GET / HTTP/2.0',
    'GET / HTTP/1.2',
    'GET /a b HTTP/1.1',
    'GET /a\rb HTTP/1.1',
    'GET /\0 HTTP/1.1',
  ]) {
    test(`${JSON.stringify(line)} is refused without waiting for headers`, () => {
      assert.match(readRequests(`${line}\r\n`).fault ?? '', /first line/);
    });
  }

  test('empty lines before a request are skipped', () => {
    assert.equal(readRequests('\r\n\nGET /a HTTP/1.0\n\n').messages[0].head.target, '/a');
  });

  for (const [line, version, status, reason] of [
    ['HTTP/1.0 404 Not  found', 'HTTP/1.0', 404, 'Not  found'],
    ['HTTP/1.1 200', 'HTTP/1.1', 200, ''],
    ['HTTP/7.3   200 OK', 'HTTP/1.1', 200, 'OK'],
    ['ICY 200 OK', 'ICY', 200, 'OK'],
    ['HTTP/1.1 OK', 'HTTP/1.1', 200, 'OK'],
    ['HTTP/1.1 404: \t Not Found', 'HTTP/1.1', 404, 'Not Found'],
  ] as const) {
    test(`the status line ${line}`, () => {
      assert.deepEqual(readResponses(`${line}\r\n\r\n`).messages[0].head, { version, status, reason, headers: [] });
    });
  }

  for (const line of ['<html>', 'HTTP/1.1 2000 OK', 'HTTP/1.1 099 Low']) {
    test(`${line} is no status line`, () => assert.match(readResponses(`${line}\r\n\r\n`).fault ?? '', /status line/));
  }
});

describe('header clean-up', () => {
  const cases: [string, string, string[]][] = [
    ['order and case stay', 'b: 1\r\nA: 2', ['b: 1', 'A: 2']],
    ['bare line feeds', 'A: 1\nB: 2', ['A: 1', 'B: 2']],
    ['folded lines', 'A: 1\r\n\t 2\r\n 3', ['A: 1 2 3']],
    ['tabs and runs of blanks', 'A:\t1   2', ['A: 1 2']],
    ['quoted blanks', 'A: "x  \ty"  "z  z', ['A: "x  \ty" "z z']],
    ['a blank before the colon', 'A \t: 1 : 2', ['A: 1 : 2']],
    ['a bare CR or a NUL', 'A: 1\rB: 2\0', ['A: 1 B: 2 ']],
    ['a fold that continues nothing', ' Content-Length: 9\r\nA: 1', ['A: 1']],
    ['identical lines', 'A: 1\r\nA: 2\r\nA:  1', ['A: 1', 'A: 2']],
    ['bytes above 127', 'A: \xe9\xa0\xa0\x85', ['A: \xe9\xa0\xa0\x85']],
  ];
  for (const [name, written, headers] of cases) {
    test(name, () => assert.deepEqual(readRequests(post(written)).messages[0].head.headers, headers));
  }

  test('a response keeps its identical lines', () => {
    assert.deepEqual(readResponses('HTTP/1.1 200 OK\r\nA: 1\r\nA: 1\r\n\r\n').messages[0].head.headers, [
      'A: 1',
      'A: 1',
    ]);
  });
});

describe('framing', () => {
  for (const headers of [
    'Content-Length: 1\r\nContent-Length: 2',
    'Content-Length: 1, 2',
    'Content-Length: -1',
    'Content-Length: +1',
    'Content-Length: 0x1',
    'Content-Length: 1e1',
    'Content-Length:',
    'Content-Length: 9007199254740993',
    'Content-Length: 1\r\nTransfer-Encoding: chunked',
    'Content-Length: 1\r\nTransfer-Encoding : chunked',
    'Content-Length: 1\r\nTransfer-Encoding:\r\n chunked',
    'Transfer-Encoding: gzip',
    'Transfer-Encoding: identity',
    'Transfer-Encoding: chunked, gzip',
    'Transfer-Encoding: chunked, chunked',
    'Transfer-Encoding: chunked\xa0',
  ]) {
    test(`a request with ${JSON.stringify(headers)} is refused`, () => {
      const { messages, fault } = readRequests(post(headers, '0\r\n\r\n'));
      assert.deepEqual(messages, []);
      assert.match(fault ?? '', /Content-Length|Transfer-Encoding/);
    });
  }

  test('an HTTP/1.0 request cannot be chunked', () => {
    assert.match(readRequests(chunked('0\r\n\r\n').replace('1.1', '1.0')).fault ?? '', /HTTP\/1.0/);
  });

  test('lengths that agree count as one', () => {
    assert.equal(readRequests(post('Content-Length: 02, 2\r\ncontent-length: 2 ', 'abGET')).messages[0].body, 'ab');
  });

  test('chunks are undone, extensions dropped, and trailers kept unless they frame', () => {
    const [message] = readRequests(
      chunked('2;a="b"\r\nab\r\n00A \n0123456789\n0\r\nX: 1\r\nContent-Length: 3\r\n\r\n'),
    ).messages;
    assert.deepEqual([message.body, message.trailers], ['ab0123456789', ['X: 1']]);
  });

  for (const body of [
    'x\r\n',
    '\r\n',
    '-1\r\n',
    '0x1\r\n',
    ' 1\r\n',
    '1\r\nab\r\n',
    '1;a\rb\r\n',
    'fffffffffffffff\r\n',
  ]) {
    test(`the chunk ${JSON.stringify(body)} is refused`, () =>
      assert.match(readRequests(chunked(body)).fault ?? '', /chunk/));
  }

  test("a response's chunks beat its length", () => {
    const text = 'HTTP/1.1 200 OK\r\nContent-Length: 99\r\nTransfer-Encoding: chunked\r\n\r\n1\r\na\r\n0\r\n\r\n';
    assert.equal(readResponses(text).messages[0].body, 'a');
  });

  test('empty elements and tabs in a list of codings are ignored, as RFC 9110 asks', () => {
    const text = 'HTTP/1.1 200 OK\r\nTransfer-Encoding: ,chunked\t,\t\r\n\r\n1\r\na\r\n0\r\n\r\n';
    assert.equal(readResponses(text).messages[0].body, 'a');
    const { headers } = readResponses(text).messages[0].head;
    assert.deepEqual(withFraming(headers, { kind: 'chunked', codings: [] }), ['Transfer-Encoding: chunked']);
  });

  test('only a response without a length is ended by a close', () => {
    assert.equal(readResponses('HTTP/1.1 200 OK\r\n\r\nabc').messages[0].body, 'abc');
    assert.deepEqual(readResponses('HTTP/1.1 200 OK\r\nContent-Length: 4\r\n\r\nabc').messages, []);
    assert.deepEqual(readResponses('HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n1\r\na\r\n').messages, []);
  });

  test('some responses have no body, whatever they say', () => {
    for (const [status, method] of [
      [200, 'HEAD'],
      [103, 'GET'],
      [204, 'GET'],
      [304, 'GET'],
      [200, 'CONNECT'],
    ] as const) {
      assert.equal(responseFraming(response(status, 'Content-Length: 5'), method), NO_BODY);
    }
  });

  test('a connection persists as RFC 9112 says', () => {
    assert.equal(isPersistent(response(200)), true);
    assert.equal(isPersistent(response(200, 'Connection: TE, Close')), false);
    assert.equal(isPersistent({ ...response(200), version: 'HTTP/1.0' }), false);
    assert.equal(isPersistent({ ...response(200, 'Connection: Keep-Alive'), version: 'HTTP/1.0' }), true);
  });
});

describe('writing', () => {
  test('the framing header keeps its place and spelling', () => {
    const headers = ['content-length: 1', 'A: 1', 'Transfer-Encoding: chunked', 'Content-Length: 2'];
    assert.deepEqual(withFraming(headers, ofLength(7)), ['content-length: 7', 'A: 1']);
    assert.deepEqual(withFraming(headers, NO_BODY), ['A: 1']);
    assert.deepEqual(withFraming(headers, { kind: 'chunked', codings: ['gzip'] }), [
      'A: 1',
      'Transfer-Encoding: gzip, chunked',
    ]);
  });

  test('no line can end the head, fold, or disguise a framing header', () => {
    const headers = ['A: 1\r\n\r\nB: 2', '', ' C: 3', 'Content-Length : 9', 'D: 4\nTransfer-Encoding\t: chunked'];
    assert.deepEqual(withFraming(headers, NO_BODY), ['A: 1', 'B: 2', 'C: 3', 'D: 4']);
  });
});

describe('limits', () => {
  const headOf = (size: number) => post(`A: ${'x'.repeat(size - post('A: ').length)}`);
  const linesOf = (count: number) => post(Array.from({ length: count }, (_, index) => `A: ${index}`).join('\r\n'));

  test('the size of a head', () => {
    assert.equal(readRequests(headOf(MAX_HEAD_BYTES), headOf(MAX_HEAD_BYTES)).messages.length, 2);
    assert.match(readRequests(headOf(MAX_HEAD_BYTES + 1)).fault ?? '', /larger than 256 KiB/);
  });

  test('a line or a run of empty lines that never ends', () => {
    assert.match(readRequests('G'.repeat(MAX_HEAD_BYTES + 1)).fault ?? '', /larger than/);
    assert.match(readRequests('\r\n'.repeat(MAX_HEAD_BYTES)).fault ?? '', /larger than/);
  });

  test('the number of header lines', () => {
    assert.equal(readRequests(linesOf(MAX_HEADER_LINES)).fault, undefined);
    assert.match(readRequests(linesOf(MAX_HEADER_LINES + 1)).fault ?? '', /more than 1000/);
  });

  test('the size line of a chunk, and trailers', () => {
    assert.match(readRequests(chunked(`1;${'x'.repeat(MAX_CHUNK_LINE_BYTES)}`)).fault ?? '', /too long/);
    assert.match(
      readRequests(chunked(`0\r\n${'A: 1\r\n'.repeat(MAX_HEADER_LINES + 1)}`)).fault ?? '',
      /more than 1000/,
    );
  });

  test('the longest lines of blanks, quotes and zeros are read in one pass', () => {
    const run = (unit: string) => unit.repeat((MAX_HEAD_BYTES - 100) / unit.length);
    for (const unit of [' ', '"', '0', ', ', ' x']) {
      assert.match(readRequests(`GET${run(unit)}\r\n`).fault ?? '', /first line/);
      assert.match(readResponses(`HTTP/1.1 200${run(unit)}\0\r\n`).fault ?? '', /status line/);
      assert.match(readRequests(post(`Content-Length: ${run(unit)}!`)).fault ?? '', /not a number/);
    }
  });
});
