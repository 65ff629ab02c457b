// Forwarding through a real SOCKS 5 server.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import https from 'node:https';
import { afterEach, test } from 'node:test';
import { curl } from '../support/curl.ts';
import { eventually } from '../support/device.ts';
import { Peer } from '../support/peer.ts';
import { fakeDns, startProxy } from '../support/proxy.ts';
import { closeAll, closeLater, freePort, startHttpOrigin, startServer } from '../support/servers.ts';
import { testAuthority } from '../support/tls.ts';

afterEach(closeAll);

/** microsocks connects from this address, so a server can tell that a request came through it. */
const EXIT = '127.0.0.77';

async function startMicrosocks() {
  const port = await freePort();
  const child = spawn('microsocks', ['-i', '127.0.0.1', '-p', `${port}`, '-b', EXIT, '-u', 'me', '-P', 'pw'], {
    stdio: 'ignore',
  });
  await once(child, 'spawn');
  const exited = once(child, 'exit');
  const stop = () => Promise.all([child.kill(), exited]);
  closeLater(stop);
  (await eventually(() => Peer.connect(port))).socket.destroy();
  return { authority: `127.0.0.1:${port}`, stop };
}

const startOrigin = () =>
  startHttpOrigin(({ socket, url }, response) => response.end(`${socket.remoteAddress} ${url}`));

for (const keyword of ['forward-socks5', 'forward-socks5t']) {
  test(`${keyword} carries requests and tunnels, and leaves the name to the SOCKS server`, async () => {
    const [socks, origin, dns] = [await startMicrosocks(), await startOrigin(), fakeDns()];
    const { port } = await startProxy({ config: `${keyword} / me:pw@${socks.authority} .` }, { lookup: dns.lookup });
    for (const flags of [[], ['--proxytunnel']]) {
      assert.equal((await curl(port, ...flags, `http://localhost:${origin.port}/a`)).output, `${EXIT} /a`);
    }
    assert.deepEqual(dns.asked, []);
  });
}

test('it carries the way to a parent', async () => {
  const [socks, parent] = [await startMicrosocks(), await startOrigin()];
  const { port } = await startProxy({ config: `forward-socks5 / me:pw@${socks.authority} ${parent.authority}` });
  assert.equal((await curl(port, 'http://a.test/b')).output, `${EXIT} http://a.test/b`);
});

test('it carries inspected HTTPS', async () => {
  const [socks, authority] = [await startMicrosocks(), await testAuthority()];
  const origin = await startServer(
    https.createServer(await authority.identityOf('127.0.0.1'), ({ socket }, response) =>
      response.end(socket.remoteAddress),
    ),
  );
  const config = `forward-socks5 / me:pw@${socks.authority} .\ntrusted-cas-file cacert.crt`;
  const { port } = await startProxy({ config, actions: '{+https-inspection}\n/' }, { caDirectory: authority.folder });
  assert.equal((await curl(port, '--cacert', authority.certificateFile, `https://${origin.authority}/`)).output, EXIT);
});

test('a wrong password, or a SOCKS server that has died, is a 503 and no direct connection', async () => {
  const [socks, origin] = [await startMicrosocks(), await startOrigin()];
  const config = `forward-socks5 / me:pw@${socks.authority} .\nforward-socks5 /wrong me:no@${socks.authority} .`;
  const proxy = await startProxy({ config });
  assert.match((await proxy.get(`http://${origin.authority}/wrong`)).body, /Authentication failed/);
  await socks.stop();
  assert.equal((await proxy.get(`http://${origin.authority}/`)).status, 503);
  assert.equal(origin.accepted, 0);
});
