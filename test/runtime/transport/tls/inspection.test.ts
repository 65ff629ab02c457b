import assert from 'node:assert/strict';
import { once } from 'node:events';
import https from 'node:https';
import { Duplex } from 'node:stream';
import { afterEach, describe, test } from 'node:test';
import tls from 'node:tls';
import { SILENT_LOG } from '../../../../runtime/base/logger.ts';
import type { ProxyServerOptions } from '../../../../runtime/proxy/options.ts';
import { Peer } from '../../../support/peer.ts';
import { fakeDns, head, ok, request, startProxy } from '../../../support/proxy.ts';
import { FILTERED } from '../../../support/scripted.ts';
import { closeAll, startRawServer, startScriptedServer, startServer } from '../../../support/servers.ts';
import { tempFolder } from '../../../support/temp-folder.ts';
import { secureTunnel, testAuthority } from '../../../support/tls.ts';

afterEach(closeAll);

const [ours, web, stranger] = [await testAuthority('open sesame'), await testAuthority(), await testAuthority()];
const site = await web.identityOf('site.test');

async function inspecting(config = '', actions = '', options: Partial<ProxyServerOptions> = {}) {
  const proxy = await startProxy(
    {
      config: `trusted-cas-file ${web.certificateFile}\n${config}`,
      actions: `{+https-inspection +filter{f}}\n/\n{+block{No.}}\n/ad\n${actions}`,
      filters: FILTERED.filters,
    },
    {
      caDirectory: ours.folder,
      caPassword: 'open sesame',
      lookup: fakeDns({ 'site.test': ['127.0.0.1'] }).lookup,
      ...options,
    },
  );
  async function open(authority: string, more: tls.ConnectionOptions = {}) {
    const { peer, socket } = await secureTunnel(await proxy.connect(), authority, { ca: ours.certificate, ...more });
    const send = (path: string, ...headers: string[]) =>
      peer.send(head(`GET ${path} HTTP/1.1`, `Host: ${authority}`, ...headers));
    return { peer, socket, send, get: (path = '/') => send(path).readMessage() };
  }
  return { proxy, open };
}

async function startSite(options: https.ServerOptions = site) {
  const paths: string[] = [];
  const server = await startServer(
    https.createServer(options, (incoming, response) => {
      paths.push(incoming.url ?? '');
      response.setHeader('Content-Type', 'text/html').end(`cat at ${(incoming.socket as tls.TLSSocket).servername}`);
    }),
  );
  return { server, paths, authority: `site.test:${server.port}` };
}

describe('towards the client', () => {
  test('pages are filtered and paths blocked, over one connection on each side', async () => {
    const { server, paths, authority } = await startSite();
    const { get, socket } = await (await inspecting()).open(authority, { ALPNProtocols: ['http/1.1'] });
    assert.equal(socket.alpnProtocol, 'http/1.1');
    assert.equal((await get('/ad')).status, 403);
    assert.equal(server.accepted, 0);
    for (const path of ['/1', '/2']) assert.equal((await get(path)).body, 'tiger at site.test');
    assert.deepEqual([paths, server.accepted], [['/1', '/2'], 1]);
  });

  test('certificates fit names and addresses, and are made once', async () => {
    const { open } = await inspecting();
    const serialFor = async (host: string) => (await open(`${host}:443`)).socket.getPeerCertificate().serialNumber;
    const hosts = ['a.test', '127.0.0.1', '[2001:db8::1]', `${'long.'.repeat(20)}test`, 'A.TEST'];
    const serials = [];
    for (const host of hosts.filter((name) => !name.includes(':'))) serials.push(await serialFor(host));
    assert.equal(new Set(serials).size, 3);
    const { socket } = await open(`${hosts[2]}:443`, { checkServerIdentity: () => undefined });
    assert.equal(socket.getPeerX509Certificate()?.checkIP('2001:db8::1'), '2001:db8::1');
  });

  for (const [setting, type] of [
    ['1', 'ec'],
    ['0', 'rsa'],
  ]) {
    test(`elliptic-curve-keys ${setting} gives ${type} keys`, async () => {
      const { socket } = await (await inspecting(`elliptic-curve-keys ${setting}`)).open('a.test:443');
      assert.equal(socket.getPeerX509Certificate()?.publicKey.asymmetricKeyType, type);
    });
  }

  test('cipher-list limits the ciphers', async () => {
    const { open } = await inspecting('cipher-list TLS-ECDHE-ECDSA-WITH-CHACHA20-POLY1305-SHA256');
    assert.equal(
      (await open('a.test:443', { maxVersion: 'TLSv1.2' })).socket.getCipher().name,
      'ECDHE-ECDSA-CHACHA20-POLY1305',
    );
  });

  test('a hello that is sent right behind the CONNECT is not lost', async () => {
    const { socket } = await (await inspecting()).proxy.connect();
    let connect = request('CONNECT', 'a.test:443');
    const eager = new Duplex({
      read() {},
      write(bytes, _encoding, done) {
        socket.write(Buffer.concat([Buffer.from(connect), bytes]), done);
        connect = '';
      },
    });
    socket.on('data', (bytes) => eager.push(bytes.toString('latin1').replace(/^HTTP.*\r\n\r\n/, ''), 'latin1'));
    const secured = tls.connect({ socket: eager, host: 'a.test', ca: ours.certificate });
    await once(secured, 'secureConnect');
    assert.ok(secured.authorized);
  });

  test('one that rejects the certificate, breaks TLS or falls silent costs only its own connection', async () => {
    const { proxy, open } = await inspecting('socket-timeout 1');
    await assert.rejects(open('a.test:443', { ca: stranger.certificate }), /certificate/);
    for (const text of ['\x16GET / HTTP/1.1\r\n\r\n', '']) {
      const client = await proxy.connect();
      await client.send(request('CONNECT', 'a.test:443')).readHead();
      assert.doesNotMatch(await client.send(text).readToEnd(), /HTTP/);
    }
    assert.equal((await (await open('p.p:443')).get()).status, 200);
  });

  test('without a CA nothing passes unseen, and the log says why, once', async () => {
    const alerts: string[] = [];
    const { server, authority } = await startSite();
    const log = { ...SILENT_LOG, alert: (text: string) => alerts.push(text) };
    const { proxy } = await inspecting('', '', { caDirectory: tempFolder(), log });
    for (const client of [await proxy.connect(), await proxy.connect()]) {
      assert.equal(
        await client.send(request('CONNECT', authority)).readToEnd(),
        head('HTTP/1.1 200 Connection established'),
      );
    }
    assert.equal(server.accepted, 0);
    assert.match(
      alerts.join('\n'),
      /^HTTPS cannot be inspected: cannot use the CA certificate .*no such file or directory$/,
    );
  });
});

describe('towards the server', () => {
  for (const [name, identity, cause] of [
    ['an unknown issuer', () => stranger.identityOf('site.test'), /self signed|unable to|signature/],
    ['another name', () => web.identityOf('other.test'), /another name/],
  ] as const) {
    test(`a certificate of ${name} is refused before any request, unless errors are ignored`, async () => {
      const { paths, authority } = await startSite(await identity());
      const refusal = await (await (await inspecting()).open(authority)).get();
      assert.equal(refusal.status, 403);
      assert.match(refusal.body, cause);
      assert.deepEqual(paths, []);
      const lenient = await inspecting('', '{+ignore-certificate-errors}\nsite.test');
      assert.equal((await (await lenient.open(authority)).get()).status, 200);
    });
  }

  test("without trusted-cas-file only Node's roots count", async () => {
    const { authority, server } = await startSite();
    const lookup = fakeDns({ 'site.test': ['127.0.0.1'] }).lookup;
    const proxy = await startProxy({ actions: '{+https-inspection}\n/' }, { caDirectory: web.folder, lookup });
    const { peer } = await secureTunnel(await proxy.connect(), authority, { ca: web.certificate });
    assert.equal((await peer.send(head('GET / HTTP/1.1', `Host: ${authority}`)).readMessage()).status, 403);
    assert.equal(server.accepted, 1);
  });

  test('one that speaks no TLS, or closes, is a 503', async () => {
    for (const text of [ok('plain'), '']) {
      const server = await startRawServer((socket) => socket.once('data', () => socket.end(text)));
      assert.equal((await (await (await inspecting()).open(`site.test:${server.port}`)).get()).status, 503);
    }
  });

  async function throughParent() {
    const parent = await startScriptedServer();
    const tunnel = await (await inspecting(`forward / me:pw@${parent.authority}`)).open('site.test:443');
    tunnel.send('/chat', 'Connection: Upgrade', 'Upgrade: websocket');
    const hop = await parent.next();
    assert.match(await hop.readHead(), /^CONNECT site.test:443 HTTP\/1.1\r\n.*Proxy-Authorization: Basic/s);
    const accept = () =>
      new Peer(
        new tls.TLSSocket(hop.send(head('HTTP/1.1 200 OK')).socket, {
          isServer: true,
          secureContext: tls.createSecureContext(site),
        }),
      );
    return { client: tunnel.peer, hop, accept };
  }

  test("a parent is asked for a tunnel, the site never sees the parent's password, and a WebSocket passes", async () => {
    const { client, accept } = await throughParent();
    const server = accept();
    assert.match(await server.readHead(), /^GET \/chat (?!.*Authorization)/s);
    server.send(`${head('HTTP/1.1 101 Switching Protocols', 'Connection: Upgrade', 'Upgrade: websocket')}ping`);
    await client.readThrough('ping');
    client.send('pong');
    assert.equal(await server.read(4), 'pong');
  });

  test("a parent's refusal is a 503 that names it", async () => {
    const { client, hop } = await throughParent();
    hop.end(head('HTTP/1.1 407 Who are you'));
    assert.match(await client.readToEnd(), /^HTTP\/1.1 503 .*it answered 407 Who are you/s);
  });

  test('a response without a length that is cut off resets the client', async () => {
    const { client, hop, accept } = await throughParent();
    const server = accept();
    await server.readHead();
    server.send(`${head('HTTP/1.1 200 OK', 'Content-Type: image/png')}part`);
    await client.readThrough('part');
    hop.socket.resetAndDestroy();
    await client.readToEnd();
    assert.equal(client.ending, 'reset');
  });
});
