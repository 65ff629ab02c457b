import assert from 'node:assert/strict';
import { once } from 'node:events';
import http from 'node:http';
import { buffer } from 'node:stream/consumers';
import { afterEach, test } from 'node:test';
import zlib from 'node:zlib';
import { allowInPolicies } from '../../../../runtime/pipeline/page-rules/content-security-policy.ts';
import { Injector } from '../../../../runtime/pipeline/page-rules/html/injector.ts';
import { startPageProxy } from '../../../support/page-sites.ts';
import { closeAll } from '../../../support/servers.ts';

afterEach(closeAll);

const PAGE = '<!doctype html><head></head><p class=ad>start';
const HTML = { 'content-type': 'text/html' };

async function open(port: number, url: string, headers = {}) {
  const all = { host: new URL(url).host, accept: 'text/html', ...headers };
  const [response] = await once(
    http.get({ host: '127.0.0.1', port, path: url, headers: all, agent: false }),
    'response',
  );
  return response as http.IncomingMessage;
}
const bodyOf = async (...request: Parameters<typeof open>) => (await buffer(await open(...request))).toString('latin1');

test('the markup goes after the doctype and before everything that runs', () => {
  const places = [
    '<!DOCTYPE html><html lang=en> <HEAD a=">">@<title>',
    '<?xml?><!-- <head> --><!doctype html>\n@<script>',
    '\xef\xbb\xbf @text',
    '<html>@',
  ];
  for (const place of places) {
    const injector = new Injector('@');
    assert.equal(injector.write(place.replace('@', '')) + injector.end(), place);
  }
});

test('a policy gains only what it would refuse', () => {
  const edit = (policy: string) => allowInPolicies(policy, { script: 'J', style: 'S', connect: 'C' });
  assert.equal(edit("default-src 'none'"), "default-src 'none'; script-src J; style-src S; connect-src C");
  assert.equal(
    edit("script-src 'self'; Script-Src-Elem a, img-src b"),
    "script-src 'self'; script-src-elem a J, img-src b",
  );
  assert.equal(edit("default-src * 'unsafe-inline'"), "default-src * 'unsafe-inline'");
  assert.equal(edit("script-src 'unsafe-inline' 'nonce-a'"), "script-src 'unsafe-inline' 'nonce-a' J");
});

for (const [coding, create] of Object.entries({
  gzip: zlib.createGzip,
  deflate: zlib.createDeflate,
  br: zlib.createBrotliCompress,
})) {
  test(`the start of a page in ${coding} goes out before its end has come`, async () => {
    const encoder = create();
    const { port } = await startPageProxy((_, response) => {
      encoder.pipe(response.writeHead(200, { ...HTML, 'content-encoding': coding }));
      encoder.write(`${PAGE}<script>ad()</script>`);
      encoder.flush();
    }, 'a.test##.ad\na.test##^script:has-text(ad)');
    let text = '';
    for await (const chunk of await open(port, 'http://a.test/')) {
      text += chunk;
      if (text.endsWith('start<!---->')) encoder.end('end');
    }
    assert.match(text, /^<!doctype html><head><style>.*\.ad\{.*<\/script><\/head><p class=ad>start<!---->end$/s);
  });
}

test('a page that cannot be changed passes as it came, and its record says why', async () => {
  const pages: Record<string, [http.OutgoingHttpHeaders, string]> = {
    'it is in UTF-16': [HTML, '\xff\xfe<\0p\0>\0'],
    'it is XHTML': [{ 'content-type': 'application/xhtml+xml' }, PAGE],
    'its compression cannot be undone': [{ ...HTML, 'content-encoding': 'gzip' }, PAGE],
  };
  const queue = Object.values(pages);
  const { port, records } = await startPageProxy((_, response) => {
    const [headers, body] = queue.shift() ?? [];
    response.writeHead(200, headers).end(body, 'latin1');
  }, '##.ad');
  for (const [reason, [, body]] of Object.entries(pages)) {
    assert.equal(await bodyOf(port, 'http://a.test/'), body);
    assert.deepEqual(records.at(-1)?.skippedFilters, [{ name: 'page rules', reason }]);
  }
});

test('an exception, an action and the toggle each switch page rules off', async () => {
  const serve: http.RequestListener = (_, response) => response.writeHead(200, HTML).end(PAGE);
  const rules = '##.ad\n@@||excepted.test^$document';
  const { port } = await startPageProxy(serve, rules, '{+ignore-page-rules}\nignored.test');
  const off = await startPageProxy(serve, rules, '', 'toggle 0');
  assert.match(await bodyOf(port, 'http://a.test/'), /<style>/);
  for (const host of ['excepted', 'ignored']) assert.equal(await bodyOf(port, `http://${host}.test/`), PAGE);
  assert.equal(await bodyOf(off.port, 'http://a.test/'), PAGE);
});

test('a page that was cached under other rules is fetched anew', async () => {
  const { port, useList } = await startPageProxy((request, response) => {
    response.writeHead(request.headers['if-none-match'] === '"1"' ? 304 : 200, { ...HTML, etag: '"1"' }).end(PAGE);
  }, '##.ad');
  const { etag } = (await open(port, 'http://a.test/')).headers;
  const statusFor = async (tag?: string) => (await open(port, 'http://a.test/', { 'if-none-match': tag })).statusCode;
  assert.deepEqual([await statusFor(etag), await statusFor('"1"')], [304, 200]);
  await useList('##.other');
  assert.equal(await statusFor(etag), 200);
});
