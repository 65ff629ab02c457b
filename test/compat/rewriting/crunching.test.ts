import { test } from 'node:test';
import zlib from 'node:zlib';
import { ANIMATED_GIF } from '../../support/gif.ts';
import { compareWithPrivoxy, type Traffic } from './side-by-side.ts';

const getting = (...urls: string[]): Traffic[] => urls.map((url) => ({ line: `GET http://${url} HTTP/1.1` }));
const forAll = (actions: string) => `{${actions}}\n/`;

const BLOCKED: Traffic[] = [
  ...getting('a.test/', 'a.test/PRIVOXY-FORCE/x', 'a.test/privoxy-force/x'),
  { line: 'HEAD http://a.test/ HTTP/1.0' },
];

const BLOCKS = [
  '+redirect{http://b.test/}',
  '+handle-as-image',
  '+handle-as-image +set-image-blocker{blank} +handle-as-empty-document',
  '+handle-as-image +set-image-blocker{http://b.test/i.png}',
  '+handle-as-empty-document',
  '+handle-as-empty-document +content-type-overwrite{text/javascript} +delay-response{1}',
];
const STRICT =
  'enforce-blocks 1\nhandle-as-empty-doc-returns-ok 1\ncors-allowed-origin http://b.test\nkeep-alive-timeout 5';

for (const actions of BLOCKS) {
  for (const config of ['', STRICT]) {
    test(`a block with {${actions}}${config && ' under a strict config'}`, () =>
      compareWithPrivoxy({ actions: forAll(`+block{No.} ${actions}`), config }, BLOCKED));
  }
}

test('a blocked CONNECT', () =>
  compareWithPrivoxy({ actions: forAll('+block') }, [{ line: 'CONNECT a.test:443 HTTP/1.1' }]));

test('limit-connect', () =>
  compareWithPrivoxy({ actions: forAll('+limit-connect{443,8000-}') }, [
    { line: 'CONNECT a.test:22 HTTP/1.1' },
    { line: 'CONNECT a.test:7999 HTTP/1.0' },
    ...getting('a.test:22/'),
  ]));

const HOPS = getting(
  'a.test/',
  'a.test/old?x',
  'a.test/?u=http://b.test/?v=https://c.test/&w',
  'a.test/?u=https://b.test/http://c.test/',
  'a.test/?u=HTTP://b.test/',
  'a.test/?u=http%3A%2F%2Fb.test%2F%26x+y%00%zz%0d%0a%e4&z',
  'a.test/?u=http://b.test/"<>\\^`{|}~[]%7e\xe4',
  'a.test/?u=http://a.test/&v=%41',
);

const REDIRECTS = [
  '+fast-redirects{simple-check}',
  '+fast-redirects{Check-Decoded-URL}',
  '+redirect{http://A.test/}',
  '+redirect{not a url}',
  '+redirect{s@/old@/new@}',
  '+redirect{s@^http@ftp@}',
  '+redirect{s@a.test/old@b.test/?http://c.test/@} +fast-redirects{simple-check}',
  '+redirect{http://b.test/} +fast-redirects{check-decoded-url}',
];

for (const actions of REDIRECTS) test(`{${actions}}`, () => compareWithPrivoxy({ actions: forAll(actions) }, HOPS));

test('the trust file', () =>
  compareWithPrivoxy({ trust: '~.good.test\n+ref.test\nbad.good.test' }, [
    ...getting('good.test/', 'ref.test/', 'bad.good.test/', 'other.test/', 'other.test/PRIVOXY-FORCE/'),
    { line: 'GET http://bad.good.test/ HTTP/1.1', send: ['Referer: http://ref.test/'] },
    { line: 'GET http://one.test/ HTTP/1.1', send: ['Referer: http://good.test/'] },
    { line: 'GET http://two.test/ HTTP/1.1', send: ['Referer: https://ref.test/x'] },
  ]));

const filters = 'FILTER: f\ns/cat/tiger/g\nEXTERNAL-FILTER: upper\ntr a-z A-Z\nCLIENT-BODY-FILTER: f\ns/cat/tiger/g';
const typed = (type: string, body = 'a cat', ...more: string[]): Traffic => ({
  reply: [`Content-Type: ${type}`, ...more],
  body,
});
const coded = (coding: string, body: Buffer) =>
  typed('text/html', body.toString('latin1'), `Content-Encoding: ${coding}`);

const BODIES: Traffic[] = [
  ...['text/html', 'text/plain', 'TEXT/HTML', 'application/json', 'image/svg+xml', 'x/script'].map((type) =>
    typed(type),
  ),
  ...['206 Partial Content', '404 Not Found'].map((status) => ({ status: `HTTP/1.1 ${status}`, body: 'a cat' })),
  { line: 'HEAD http://a.test/ HTTP/1.1', ...coded('gzip', zlib.gzipSync('a cat')) },
  { line: 'POST http://a.test/ HTTP/1.1', upload: 'a cat' },
  typed('text/html', ''),
  typed('text/html', 'a cat'.repeat(4000)),
  typed('image/gif', ANIMATED_GIF.toString('latin1')),
  coded('gzip', zlib.gzipSync('a cat')),
  coded('gzip', zlib.gzipSync('a dog')),
  coded('deflate', zlib.deflateRawSync('a cat, long enough')),
  coded('br', zlib.brotliCompressSync('a cat, long enough')),
];

for (const actions of [
  '+filter{f} +client-body-filter{f} +deanimate-gifs{first}',
  '+filter{f} +force-text-mode',
  '+deanimate-gifs{last}',
  '+filter{f} +external-filter{upper}',
]) {
  const config = 'buffer-limit 16\ntemporary-directory .';
  test(`bodies under {${actions}}`, () => compareWithPrivoxy({ actions: forAll(actions), filters, config }, BODIES));
}
