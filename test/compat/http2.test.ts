// Real HTTP/2 clients through an inspecting proxy.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import path from 'node:path';
import { buffer } from 'node:stream/consumers';
import { afterEach, describe, test } from 'node:test';
import { promisify } from 'node:util';
import grpc from '@grpc/grpc-js';
import { startConnectRelay } from '../support/connect-relay.ts';
import { curl } from '../support/curl.ts';
import { identity, ours, startInspecting, startSite } from '../support/inspected.ts';
import { head } from '../support/proxy.ts';
import { closeAll, closeLater } from '../support/servers.ts';
import { tempFolder } from '../support/temp-folder.ts';
import { launchChromium } from './page-rules/harness.ts';

afterEach(closeAll);

const RULES = {
  actions: '{+block{Elsewhere.}}\n/\n{-block +filter{pets}}\nsite.test\n{+block{Advert.}}\n/ads',
  filters: 'FILTER: pets\ns/cat/tiger/',
};
const IMAGE = '<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"/>';
const IMAGES = Array.from({ length: 50 }, (_, index) => `<img src="/image/${index}">`).join('');
const sha1 = (bytes: Buffer | string, encoding: 'hex' | 'base64') => createHash('sha1').update(bytes).digest(encoding);

async function serve(request, response) {
  const { url, httpVersion } = request;
  if (url === '/digest') return response.end(sha1(await buffer(request), 'hex'));
  if (url === '/abort')
    return response.write('half', () => (response.stream ?? response).destroy(new Error('aborted')));
  if (url.startsWith('/image/')) return response.writeHead(200, { 'content-type': 'image/svg+xml' }).end(IMAGE);
  if (url === '/trailers') {
    response.writeEarlyHints({ link: '</a.css>; rel=preload' });
    response.setHeader('content-type', 'application/octet-stream');
    response.addTrailers({ 'x-sum': '7' });
    return response.write('body', () => response.end());
  }
  const body = url === '/gallery' ? `<title>cat</title>${IMAGES}<img src="/ads">` : `cat ${httpVersion}`;
  return response.writeHead(200, { 'content-type': 'text/html' }).end(body);
}

for (const [protocol, version] of [
  ['h2', '2.0'],
  ['http/1.1', '1.1'],
] as const) {
  async function start() {
    const [site, { proxy }] = [await startSite(protocol, serve), await startInspecting(RULES)];
    const url = `https://${site.name}`;
    return { site, url, port: proxy.port, get: curl.bind(null, proxy.port, '--cacert', ours.certificateFile) };
  }

  describe(`to a site of ${protocol}`, () => {
    test('curl has pages filtered and blocked on one HTTP/2 connection', async () => {
      const { url, get } = await start();
      const format = ['-w', ' %{http_code} HTTP/%{http_version} %{num_connects}|'];
      const { output } = await get(...format, '-o', '-', `${url}/`, '-o', '/dev/null', `${url}/ads`, `${url}/`);
      assert.equal(output, `tiger ${version} 200 HTTP/2 1| 403 HTTP/2 0|tiger ${version} 200 HTTP/2 0|`);
    });

    test('curl uploads a large file intact', async () => {
      const { url, get } = await start();
      const bytes = randomBytes(5_000_000);
      const file = path.join(tempFolder({ file: bytes }), 'file');
      assert.deepEqual(await get('-T', file, `${url}/digest`), { exitCode: 0, output: sha1(bytes, 'hex') });
    });

    test('curl reports an aborted response', async () => {
      const { url, get } = await start();
      const { exitCode, output } = await get('-w', ' %{http_code}', `${url}/abort`);
      // An abort that arrives together with the head still gets an error page.
      assert.ok(exitCode === 92 || output.endsWith(' 502'), `${exitCode} ${output}`);
    });

    test('nghttp gets a 103, trailers, and a page with all its images', async () => {
      const { site, port } = await start();
      const relay = await startConnectRelay(port, site.name);
      const nghttp = (...args: string[]) =>
        promisify(execFile)('nghttp', ['-H', `:authority: ${site.name}`, ...args], { timeout: 60_000 });
      const { stdout } = await nghttp('--verbose', `https://${relay.authority}/trailers`);
      assert.match(stdout, /:status: 103.*link: <\/a.css>.*:status: 200.*body.*x-sum: 7.*END_STREAM/s);
      const images = await nghttp('--null-out', '--stat', '--multiply=50', `https://${relay.authority}/image/1`);
      assert.equal(images.stdout.match(/ 200 +\d+ \/image\/1/g)?.length, 50, images.stdout);
    });
  });
}

test('Chromium loads a page over one HTTP/2 connection on each side, and opens a WebSocket to the same site', async () => {
  const site = await startSite('both', serve, { settings: { enableConnectProtocol: true } });
  site.server.on('upgrade', ({ headers }, socket) => {
    const accept = sha1(`${headers['sec-websocket-key']}258EAFA5-E914-47DA-95CA-C5AB0DC85B11`, 'base64');
    const lines = ['Connection: Upgrade', 'Upgrade: websocket', `Sec-WebSocket-Accept: ${accept}`];
    socket.write(`${head('HTTP/1.1 101 Switching Protocols', ...lines)}\x81\x05hello`, 'latin1');
  });
  const { proxy } = await startInspecting(RULES);
  const tab = await (await launchChromium(proxy.port, ours.certificate)).newPage();
  await tab.goto(`https://${site.name}/gallery`);
  const seen = await tab.evaluate(`({
    title: document.title,
    images: [...document.images].filter((image) => image.naturalWidth === 7).length,
    protocols: [...new Set(performance.getEntries().flatMap((entry) => entry.nextHopProtocol || []))],
  })`);
  assert.deepEqual([seen, site.accepted], [{ title: 'tiger', images: 50, protocols: ['h2'] }, 1]);
  const message = await tab.evaluate(`new Promise((onmessage, onerror) =>
    Object.assign(new WebSocket('wss://${site.name}/'), { onmessage, onerror })).then((event) => event.data)`);
  assert.equal(message, 'hello');
});

describe('gRPC', () => {
  const method = (name: string, streams: boolean) => ({
    path: `/test.Echo/${name}`,
    requestStream: streams,
    responseStream: streams,
    requestSerialize: (text: string) => Buffer.from(text),
    responseSerialize: (text: string) => Buffer.from(text),
    requestDeserialize: String,
    responseDeserialize: String,
  });
  const SERVICE = { unary: method('Unary', false), chat: method('Chat', true) };

  async function connect(implementation: grpc.UntypedServiceImplementation) {
    const server = new grpc.Server();
    server.addService(SERVICE, implementation);
    const keys = [{ cert_chain: Buffer.from(identity.cert), private_key: Buffer.from(identity.key) }];
    const port = await promisify(server.bindAsync).call(
      server,
      '127.0.0.1:0',
      grpc.ServerCredentials.createSsl(null, keys),
    );
    closeLater(() => server.forceShutdown());
    const { proxy } = await startInspecting(RULES);
    Object.assign(process.env, { grpc_proxy: `http://127.0.0.1:${proxy.port}`, no_grpc_proxy: 'none.invalid' });
    // It trusts only the proxy's CA, so nothing gets through uninspected.
    const credentials = grpc.credentials.createSsl(Buffer.from(ours.certificate));
    const client = new (grpc.makeGenericClientConstructor(SERVICE, 'Echo'))(`site.test:${port}`, credentials);
    closeLater(() => client.close());
    return { unary: promisify(client.unary.bind(client)), chat: () => client.chat() };
  }

  test('a unary call, small or large', async () => {
    const { unary } = await connect({ unary: ({ request }, done) => done(null, request.toUpperCase()) });
    assert.equal(await unary('cat'), 'CAT');
    assert.ok((await unary('x'.repeat(3_000_000))) === 'X'.repeat(3_000_000));
  });

  test('an error status, with its details and repeated metadata', async () => {
    const metadata = new grpc.Metadata();
    for (const value of ['\x00\xff', 'two']) metadata.add('cause-bin', Buffer.from(value, 'latin1'));
    const failure = { code: grpc.status.NOT_FOUND, details: 'no such café' };
    const { unary } = await connect({ unary: (_, done) => done({ ...failure, metadata }) });
    const error = await unary('cat').catch((thrown) => thrown);
    assert.deepEqual({ code: error.code, details: error.details }, failure);
    assert.deepEqual(error.metadata.get('cause-bin'), metadata.get('cause-bin'));
  });

  test('a stream in both directions, which ends with its status', async () => {
    const { chat } = await connect({
      chat: (call) =>
        call
          .on('data', (text) => call.write(text.toUpperCase()))
          .on('end', () => call.emit('error', { code: grpc.status.ABORTED, details: 'enough' })),
    });
    const call = chat();
    for (const word of ['one', 'two']) {
      call.write(word);
      assert.deepEqual(await once(call, 'data'), [word.toUpperCase()]);
    }
    const [{ code, details }] = await once(call.end(), 'error');
    assert.deepEqual([code, details], [grpc.status.ABORTED, 'enough']);
  });

  test('a cancellation reaches the server', async () => {
    let cancelled: Promise<unknown> | undefined;
    const { chat } = await connect({
      chat(call) {
        cancelled = once(call, 'cancelled');
        call.write('ready');
      },
    });
    const call = chat().on('error', () => {});
    await once(call, 'data');
    call.cancel();
    assert.ok(await cancelled);
  });
});
