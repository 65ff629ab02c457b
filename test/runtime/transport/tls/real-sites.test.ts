// TLS as real clients and sites speak it.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import path from 'node:path';
import { afterEach, describe, test } from 'node:test';
import tls from 'node:tls';
import { createPasswordCheck } from '../../../../runtime/proxy/access/password-check.ts';
import { withPassword } from '../../../../runtime/proxy/access/password-file.ts';
import { readAuthority } from '../../../../runtime/transport/tls/authority-files.ts';
import { ALGORITHMS, certificateTerms, privateKeyPem } from '../../../../runtime/transport/tls/keys.ts';
import * as x509 from '../../../../runtime/transport/tls/x509.ts';
import { eventually } from '../../../support/device.ts';
import { identity, ours, startInspecting, startSite, web } from '../../../support/inspected.ts';
import { Peer } from '../../../support/peer.ts';
import { head, request } from '../../../support/proxy.ts';
import { FILTERED } from '../../../support/scripted.ts';
import { closeAll, startRawServer, startScriptedServer } from '../../../support/servers.ts';
import { tempFolder } from '../../../support/temp-folder.ts';
import { testAuthority } from '../../../support/tls.ts';

afterEach(closeAll);

const hello = (_, response) => response.end('hello');

/** A certificate from the sites' CA, with these alternative names. */
async function identityWith(names: string[], algorithm: object = ALGORITHMS['elliptic-curve']) {
  const { signer, chain } = await readAuthority(web.certificateFile, path.join(web.folder, 'cakey.pem'));
  const keys = await crypto.subtle.generateKey(algorithm, true, ['sign', 'verify']);
  const certificate = await x509.X509CertificateGenerator.create({
    ...certificateTerms(1),
    ...signer,
    subject: 'CN=www.site.test',
    issuer: new x509.X509Certificate(chain[0]).subjectName,
    publicKey: keys.publicKey,
    extensions:
      names.length > 0
        ? [new x509.SubjectAlternativeNameExtension(names.map((value) => ({ type: 'dns', value })))]
        : [],
  });
  return { cert: certificate.toString('pem'), key: privateKeyPem(keys.privateKey), ciphers: 'DEFAULT:@SECLEVEL=0' };
}

describe('a certificate that a browser refuses is refused', () => {
  for (const [name, make, status] of [
    ['a name in the common name only', () => identityWith([]), 403],
    ['a wildcard that is part of a label', () => identityWith(['w*.site.test']), 403],
    [
      'an RSA key of 1,024 bits',
      () => identityWith(['www.site.test'], { ...ALGORITHMS.rsa, modulusLength: 1024 }),
      403,
    ],
    ['but not a whole wildcard', () => identityWith(['*.site.test']), 200],
  ] as const) {
    test(name, async () => {
      const site = await startSite('http/1.1', hello, await make());
      const { ask } = await startInspecting({ actions: `{+forward-override{forward-webserver ${site.authority}}}\n/` });
      for (const _ of [1, 2]) assert.equal((await ask('http/1.1', 'www.site.test:443')).status, status);
    });
  }
});

for (const protocol of ['http/1.1', 'h2'] as const) {
  test(`an unverified ${protocol} connection never serves a request that must be verified`, async () => {
    const site = await startSite(protocol, hello, await (await testAuthority()).identityOf('site.test'));
    const { secure } = await startInspecting({
      config: 'connection-sharing 1',
      actions: '{+client-header-tagger{t}}\n/\n{+ignore-certificate-errors}\nTAG:^X-Lenient',
      filters: 'CLIENT-HEADER-TAGGER: t\ns/^X-Lenient.*/$0/',
    });
    const status = async (...headers: string[]) =>
      (
        await new Peer(await secure(site.name, {}, ...headers))
          .send(head('GET / HTTP/1.1', `Host: ${site.name}`))
          .readHead()
      ).split(' ')[1];
    assert.deepEqual(
      [await status('X-Lenient: 1'), await status(), await status('X-Lenient: 1'), site.accepted],
      ['200', '403', '200', 2],
    );
  });

  test(`a request in ${protocol} for another host than the CONNECT's is judged by its own name`, async () => {
    const site = await startSite('both', hello);
    const { ask } = await startInspecting({
      actions: '{+ignore-certificate-errors}\nsite.test\n{+block{No.}}\nads.test',
    });
    const askFor = (host: string) =>
      ask(protocol, site.name, { headers: { [protocol === 'h2' ? ':authority' : 'Host']: `${host}:${site.port}` } });
    assert.match((await askFor('ads.test')).body, /Request blocked/);
    assert.match((await askFor('other.test')).body, /made for another name/);
  });
}

test('our certificate for an address fits each of its spellings, and has no common name', async () => {
  const { secure } = await startInspecting();
  for (const [written, address] of [
    ['[::1]', '::1'],
    ['[0:0:0:0:0:0:0:1]', '::1'],
    ['[::FFFF:192.0.2.1]', '::ffff:c000:201'],
    ['[2001:db8::]', '2001:db8::'],
    ['127.1', '127.0.0.1'],
  ]) {
    const certificate = (
      await secure(`${written}:443`, { checkServerIdentity: () => undefined })
    ).getPeerX509Certificate();
    assert.deepEqual([certificate?.checkIP(address), certificate?.subject.includes('CN=')], [address, false], written);
  }
});

test('sessions are resumed on both sides', async () => {
  const site = await startSite('http/1.1', (request, response) =>
    response.end(String(request.socket.isSessionReused())),
  );
  const { secure } = await startInspecting();
  const seen = [];
  let session: Buffer | undefined;
  for (const _ of [1, 2]) {
    const socket = (await secure(site.name, { session })).on('session', (ticket) => (session = ticket));
    const resumed = socket.isSessionReused();
    seen.push([
      resumed,
      (await new Peer(socket).send(head('GET / HTTP/1.1', `Host: ${site.name}`)).readMessage()).body,
    ]);
  }
  assert.deepEqual(seen, [
    [false, 'false'],
    [true, 'true'],
  ]);
});

describe('a filtered body without a length', () => {
  for (const [how, close, hasLength] of [
    ['gets one after close_notify', (socket) => socket.end(), true],
    ['gets none without it', (socket) => socket.destroy(), false],
  ] as const) {
    test(how, async () => {
      const site = await startRawServer((tcp) => {
        const socket = new tls.TLSSocket(tcp, { isServer: true, secureContext: tls.createSecureContext(identity) });
        socket
          .on('error', () => {})
          .once('data', () =>
            socket.write(`${head('HTTP/1.1 200 OK', 'Content-Type: text/html')}a cat`, () => close(socket)),
          );
      });
      const { ask } = await startInspecting(FILTERED);
      const { lines, body } = await ask('http/1.1', `site.test:${site.port}`);
      assert.deepEqual([body, lines.includes('content-length: 7')], ['a tiger', hasLength]);
      assert.equal((await ask('h2', `site.test:${site.port}`)).complete, hasLength);
    });
  }
});

test('ws:// works inside an inspected CONNECT, under the rules, and through a parent by CONNECT', async () => {
  const parents = await startScriptedServer();
  const { proxy } = await startInspecting({ config: `forward / ${parents.authority}`, actions: '{+block{No.}}\n/ad' });
  const client = await proxy.connect();
  await client.send(request('CONNECT', 'site.test:80')).readHead();
  assert.equal((await client.send(head('GET /ad HTTP/1.1', 'Host: site.test')).readMessage()).status, 403);
  client.send(head('GET /chat HTTP/1.1', 'Host: site.test', 'Connection: Upgrade', 'Upgrade: websocket'));
  const parent = await parents.next();
  assert.match(await parent.readHead(), /^CONNECT site.test:80 /);
  assert.match(await parent.send(head('HTTP/1.1 200 OK')).readHead(), /^GET \/chat /);
  parent.send(`${head('HTTP/1.1 101 Switching', 'Connection: Upgrade', 'Upgrade: websocket')}ping`);
  await client.readThrough('ping');
  client.send('pong');
  assert.equal(await parent.read(4), 'pong');
});

test('a client that refuses our certificate is named with the host, in one alert and in each record', async () => {
  const { secure, alerts, records } = await startInspecting();
  for (const maxVersion of ['TLSv1.3', 'TLSv1.2'] as const)
    await assert.rejects(secure('pinned.test:443', { ca: web.certificate, maxVersion }));
  await eventually(() =>
    assert.deepEqual(
      [records[0].url, records[0].outcome, records[0].failure],
      ['pinned.test:443', 'failed', 'certificate-refused'],
    ),
  );
  assert.match(
    alerts.join('\n'),
    /^The client 127.0.0.1 refused our certificate for pinned.test\. .*-https-inspection$/,
  );
});

test('an expired CA loads with an alert', async ({ mock }) => {
  mock.timers.enable({ apis: ['Date'], now: Date.UTC(2010, 0, 2) });
  const { certificate, key } = await testAuthority();
  mock.timers.reset();
  const folder = tempFolder({ 'cacert.crt': certificate, 'cakey.pem': key });
  const { proxy, alerts } = await startInspecting({}, { caDirectory: folder });
  await proxy.server.loadAuthority();
  assert.match(alerts.join('\n'), /^The CA certificate .*cacert.crt expired on 2019-12-31/);
});

test("a removed user's inspected connection serves no further request", async () => {
  let check = createPasswordCheck(await withPassword(new Map(), 'ann', 'pw'));
  const options = { passwords: (authorization) => check(authorization) };
  const { proxy, secure } = await startInspecting({}, options);
  const client = new Peer(await secure('p.p:443', {}, `Proxy-Authorization: Basic ${btoa('ann:pw')}`));
  const text = head('GET / HTTP/1.1', 'Host: p.p');
  assert.equal((await client.send(text).readMessage()).status, 200);
  check = createPasswordCheck(new Map());
  Object.assign(proxy.server.options, { passwords: check });
  assert.equal(await client.send(text).readToEnd(), '');
});

describe('TLS that is diverted to the listening port', () => {
  async function diverted() {
    const site = await startSite('both', hello);
    const inspecting = await startInspecting({
      config: 'accept-intercepted-requests 1',
      actions: `{+forward-override{forward-webserver ${site.authority}} +filter{f}}\n/\n{-https-inspection +ignore-certificate-errors}\nother.test\nads.test\n{+block{No.}}\nads.test`,
      filters: 'FILTER: f\ns/hello/filtered/',
    });
    /** Its hello arrives in pieces. */
    async function get(servername: string | undefined) {
      const relay = await startRawServer(async (socket) => {
        const [first] = await once(socket, 'data');
        socket.pause();
        const { socket: onward } = await inspecting.proxy.connect();
        for (const [from, to] of [
          [0, 1],
          [1, 4],
          [4, 60],
          [60, undefined],
        ]) {
          await new Promise((resolve) => onward.write(first.subarray(from, to), () => setImmediate(resolve)));
        }
        socket.pipe(onward).pipe(socket);
      });
      const peer = new Peer(
        tls.connect({
          host: '127.0.0.1',
          port: relay.port,
          servername,
          ca: [ours.certificate, web.certificate],
          checkServerIdentity: () => undefined,
        }),
      );
      return peer.send(head('GET / HTTP/1.1', `Host: ${servername}`, 'Connection: close')).readToEnd();
    }
    return { ...inspecting, site, get };
  }

  test('is inspected, tunnelled or blocked by its server name', async () => {
    const { get, records } = await diverted();
    assert.match(await get('site.test'), /filtered$/);
    assert.match(await get('other.test'), /hello/);
    assert.equal(await get('ads.test'), '');
    assert.deepEqual(
      records.slice(-2).map(({ url, outcome }) => [url, outcome]),
      [
        ['other.test:443', 'tunnelled'],
        ['ads.test:443', 'blocked'],
      ],
    );
  });

  test('is closed and logged if it names no server', async () => {
    const { get, alerts, errors, site } = await diverted();
    assert.deepEqual([await get(undefined), await get(undefined), site.accepted], ['', '', 0]);
    const line = 'Closing an intercepted connection from 127.0.0.1: its TLS hello names no server';
    assert.deepEqual({ alerts, errors }, { alerts: [line], errors: [line] });
  });
});
