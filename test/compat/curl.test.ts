// The proxy as a real client sees it.
import assert from 'node:assert/strict';
import type { RequestListener } from 'node:http';
import https from 'node:https';
import { text } from 'node:stream/consumers';
import { afterEach, test } from 'node:test';
import { createPasswordCheck } from '../../runtime/proxy/access/password-check.ts';
import { withPassword } from '../../runtime/proxy/access/password-file.ts';
import { curl } from '../support/curl.ts';
import { opensslAuthority } from '../support/openssl.ts';
import { fakeDns, head, startProxy } from '../support/proxy.ts';
import { FILTERED } from '../support/scripted.ts';
import { closeAll, startHttpOrigin, startRawServer, startServer } from '../support/servers.ts';
import { testAuthority } from '../support/tls.ts';

afterEach(closeAll);

const web = await testAuthority();
const { lookup } = fakeDns({ 'site.test': ['127.0.0.1'] });
const echo: RequestListener = async (request, response) => {
  response.setHeader('Content-Type', 'text/html').end(`${request.method} cat ${await text(request)}`);
};
const startSecureEcho = async () => startServer(https.createServer(await web.identityOf('site.test'), echo));

test('several requests share one connection on each side', async () => {
  const origin = await startHttpOrigin(echo);
  const { port } = await startProxy(FILTERED);
  const { output } = await curl(port, '-w', '%{num_connects}|', `http://${origin.authority}/[1-3]`);
  assert.deepEqual([output, origin.accepted], ['GET tiger 1|GET tiger 0|GET tiger 0|', 1]);
});

test('uploads arrive: with a length, in chunks, after a 100 Continue and in HTTP/1.0', async () => {
  const origin = await startHttpOrigin(echo);
  const { port } = await startProxy();
  const waiting = ['-H', 'Expect: 100-continue', '--expect100-timeout', '600'];
  for (const flags of [[], ['-H', 'Transfer-Encoding: chunked'], waiting, ['--http1.0']]) {
    assert.deepEqual(await curl(port, ...flags, '-d', 'a=1', `http://${origin.authority}/`), {
      exitCode: 0,
      output: 'POST cat a=1',
    });
  }
});

test('HTTPS passes through a tunnel untouched', async () => {
  const origin = await startSecureEcho();
  const { port } = await startProxy(FILTERED, { lookup });
  assert.equal(
    (await curl(port, '--cacert', web.certificateFile, `https://site.test:${origin.port}/`)).output,
    'GET cat ',
  );
});

for (const [kind, makeAuthority] of Object.entries({
  'privet ca': () => testAuthority('secret'),
  'an encrypted RSA key': () => opensslAuthority('rsa', 'secret'),
  'an encrypted RSA key in the old format': () => opensslAuthority('traditional rsa', 'secret'),
  'a P-384 key': () => opensslAuthority('P-384', 'secret'),
})) {
  test(`curl verifies inspected HTTPS under a CA from ${kind}`, async () => {
    const [origin, { folder, certificateFile }] = [await startSecureEcho(), await makeAuthority()];
    const rules = {
      ...FILTERED,
      actions: '{+https-inspection +filter{f}}\n/',
      config: `trusted-cas-file ${web.certificateFile}`,
    };
    const { port } = await startProxy(rules, { lookup, caDirectory: folder, caPassword: 'secret' });
    assert.deepEqual(await curl(port, '--cacert', certificateFile, '-d', 'x', `https://site.test:${origin.port}/`), {
      exitCode: 0,
      output: 'POST tiger x',
    });
  });
}

test('curl answers the challenge for the proxy password', async () => {
  const origin = await startHttpOrigin(echo);
  const { port } = await startProxy(
    {},
    { passwords: createPasswordCheck(await withPassword(new Map(), 'zoë', 'päss')) },
  );
  const as = (user: string, ...flags: string[]) =>
    curl(port, '--fail', '--proxy-user', user, ...flags, `http://${origin.authority}/`);
  assert.equal((await as('zoë:päss', '--proxy-anyauth')).output, 'GET cat ');
  assert.equal((await as('zoë:päss', '--proxytunnel')).output, 'GET cat ');
  assert.equal((await as('zoë:pass')).exitCode, 22);
});

test('curl can tell each kind of cut-off response from a whole one', async () => {
  const { port } = await startProxy();
  for (const [framing, exitCode] of [
    ['Content-Length: 99', 18],
    ['Transfer-Encoding: chunked', 18],
    ['Connection: close', 56],
  ] as const) {
    const origin = await startRawServer((socket) => {
      socket.write(`${head('HTTP/1.1 200 OK', framing)}4\r\npart\r\n`);
      setTimeout(() => socket.resetAndDestroy(), 500);
    });
    assert.equal((await curl(port, `http://${origin.authority}/`)).exitCode, exitCode, framing);
  }
});
