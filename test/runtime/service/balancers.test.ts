import assert from 'node:assert/strict';
import { once } from 'node:events';
import path from 'node:path';
import { afterEach, test } from 'node:test';
import tls from 'node:tls';
import {
  eventually,
  get,
  markedBundle,
  type Running,
  startProxyProcess,
  startSlowOrigin,
  WITH_ADMIN,
} from '../../support/device.ts';
import { Peer } from '../../support/peer.ts';
import { request } from '../../support/proxy.ts';
import { proxyHeaderV2 } from '../../support/proxy-protocol.ts';
import { closeAll, closeLater, startHttpOrigin } from '../../support/servers.ts';
import { tempFolder } from '../../support/temp-folder.ts';
import { testAuthority } from '../../support/tls.ts';

afterEach(closeAll);

const BALANCER = '127.0.0.2';
const CONFIG = `debug 512
keep-alive-timeout 60
permit-access 192.0.2.0/24
permit-access 127.0.0.1
client-specific-tag free Lifts blocks.
actionsfile tags.action`;
const BLOCKED = request('GET', 'http://a.test/');

const v1 = (client: string) => `PROXY TCP4 ${client} 192.0.2.250 5000 8118\r\n`;
const v2 = (client: string) =>
  proxyHeaderV2(0x21, 0x11, [...client.split('.').map(Number), 192, 0, 2, 250, 19, 136, 31, 182]).toString('latin1');

async function start(...flags: string[]) {
  const files = { 'tags.action': '{+redirect{http://b.test/} -block}\nCLIENT-TAG:^free$' };
  const file = path.join(tempFolder({ rules: await markedBundle(1, { config: CONFIG, files }) }), 'rules');
  return startProxyProcess([file, ...WITH_ADMIN, '--proxy-protocol', `${BALANCER}/31`, ...flags]);
}

async function connect({ port }: Pick<Running, 'port'>, localAddress = BALANCER) {
  const peer = await Peer.connect(port, { localAddress });
  closeLater(() => peer.socket.destroy());
  return peer;
}

for (const [workers, header] of [
  ['1', v1],
  ['2', v2],
] as const) {
  test(`access rules, tags and the log see the client of a ${header.name} header, with ${workers} workers`, async () => {
    const proxy = await start('--workers', workers);
    const ask = async (client: string, text: string) => (await connect(proxy)).send(header(client) + text);
    const statusOf = async (client: string, text: string) => (await (await ask(client, text)).readMessage()).status;
    assert.equal(await statusOf('192.0.2.7', BLOCKED), 403);
    await proxy.logs(/^192\.0\.2\.7 - - .*a\.test/m);
    assert.equal(await (await ask('198.51.100.1', BLOCKED)).readToEnd(), '');

    const toggle = 'http://p.p/toggle-client-tag?tag=free&toggle-state=1&expires=0';
    await statusOf('192.0.2.7', request('GET', toggle, 'Referer: http://p.p/'));
    await eventually(async () => assert.equal(await statusOf('192.0.2.7', BLOCKED), 302));
    assert.equal(await statusOf('192.0.2.8', BLOCKED), 403);
  });
}

test('only a named balancer may send a header, and it must', async () => {
  const proxy = await start();
  assert.equal((await (await connect(proxy, '127.0.0.1')).send(BLOCKED).readMessage()).status, 403);
  assert.equal((await (await connect(proxy, '127.0.0.1')).send(v1('192.0.2.7') + BLOCKED).readMessage()).status, 400);
  assert.equal(await (await connect(proxy, '127.0.0.4')).send(v1('192.0.2.7') + BLOCKED).readToEnd(), '');
  assert.equal((await (await connect(proxy)).send(v1('192.0.2.7').repeat(2) + BLOCKED).readMessage()).status, 400);
  assert.equal(await (await connect(proxy)).send(BLOCKED).readToEnd(), '');
  await proxy.logs(/from the balancer 127\.0\.0\.2: it does not begin with a PROXY header/);
  // The balancer itself is no permitted client.
  assert.equal(await (await connect(proxy)).send(`PROXY UNKNOWN\r\n${BLOCKED}`).readToEnd(), '');
});

test('a header may come in pieces, and a client may close its side right after its request', async () => {
  const proxy = await start();
  const slow = await connect(proxy);
  for (const byte of v2('192.0.2.7')) {
    slow.send(byte);
    await get(proxy.port, 'http://a.test/');
  }
  assert.equal((await slow.send(BLOCKED).readMessage()).status, 403);
  assert.equal((await (await connect(proxy)).end(v1('192.0.2.7') + BLOCKED).readMessage()).status, 403);
  assert.equal(await (await connect(proxy)).end('PROXY TC').readToEnd(), '');
});

test('on a TLS port the header comes before the handshake', async () => {
  const ca = await testAuthority();
  const folder = tempFolder(await ca.identityOf('127.0.0.1'));
  const proxy = await start(
    '--listen-tls',
    '127.0.0.1:0',
    '--tls-cert',
    `${folder}/cert`,
    '--tls-key',
    `${folder}/key`,
  );
  const { socket } = await connect({ port: await proxy.tlsPort() });
  // Corked, the header and the handshake's first message arrive together.
  socket.cork();
  socket.write(v2('192.0.2.9'), 'latin1');
  const secure = tls.connect({ socket, host: '127.0.0.1', ca: ca.certificate });
  socket.uncork();
  await once(secure, 'secureConnect');
  assert.equal((await new Peer(secure).send(BLOCKED).readMessage()).status, 403);
  await proxy.logs(/^192\.0\.2\.9 - - /m);
});

for (const workers of ['1', '2']) {
  test(`while it drains it fails /healthz, serves, and keeps no connection, with ${workers} workers`, async () => {
    const proxy = await start('--workers', workers, '--drain', '3600');
    const origin = await startHttpOrigin((_, response) => response.end('ok'));
    const client = await connect(proxy, '127.0.0.1');
    await client.send(BLOCKED).readMessage();
    proxy.child.kill();
    await eventually(async () => assert.equal((await proxy.admin('/healthz')).status, 503));
    await proxy.admin('/metrics');
    const { head, body } = await client.send(request('GET', `http://${origin.authority}/`)).readMessage();
    assert.deepEqual([/^connection: close/im.test(head), body], [true, 'ok']);
    await proxy.serves(1);
    assert.equal(await proxy.stop(), 0);
  });
}

test('--stop-timeout bounds the wait for a request in flight', async () => {
  const proxy = await start('--stop-timeout', '0');
  const origin = await startSlowOrigin();
  const lost = assert.rejects(get(proxy.port, origin.url));
  await origin.asked;
  assert.equal(await proxy.stop(), 0);
  await lost;
});
