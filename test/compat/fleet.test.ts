// Three replicas behind real HAProxy, set up as docs/examples/haproxy.cfg says, and Chromium on a TLS port.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import path from 'node:path';
import { afterEach, test } from 'node:test';
import { chromium } from 'playwright-core';
import { CHROMIUM, trustFlag } from '../support/chromium.ts';
import { ROOT, runPrivet } from '../support/cli.ts';
import {
  ANY_PORT,
  eventually,
  get,
  keepBusy,
  keyPair,
  markAt,
  markedBundle,
  startBundleHost,
  startProxyProcess,
} from '../support/device.ts';
import { closeAll, closeLater, freePort, startHttpOrigin, startServer } from '../support/servers.ts';
import { tempFolder } from '../support/temp-folder.ts';
import { testAuthority } from '../support/tls.ts';

afterEach(closeAll);

const CLIENTS = Array.from({ length: 24 }, (_, index) => `127.0.1.${index + 1}`);
const CONFIG = 'debug 512\nkeep-alive-timeout 60\npermit-access 127.0.1.0/24';

async function startFleet(protocol: string) {
  const { key, flags } = keyPair();
  const bundle = (serial: number) => markedBundle(serial, { key, config: CONFIG });
  const host = await startBundleHost(await bundle(1));
  const origin = await startHttpOrigin((_, response) => response.end('page'));
  const [port, proxyPort, adminPort] = [await freePort(), await freePort(), await freePort()];
  const startReplica = (index: number) =>
    startProxyProcess([
      ...[host.url, ...flags, '--poll', '0.1', '--state-dir', tempFolder(), '--drain', '5'],
      ...['--listen', `127.0.0.1${index + 1}:${proxyPort}`, '--admin', `127.0.0.1${index + 1}:${adminPort}`],
      ...['--proxy-protocol', '127.0.0.1'],
    ]);
  const replicas = await Promise.all([0, 1, 2].map(startReplica));
  const config = fs
    .readFileSync(path.join(ROOT, 'docs/examples/haproxy.cfg'), 'utf8')
    .replace('bind 10.0.0.10:8118', `bind 127.0.0.1:${port}`)
    .replace(/10\.0\.0\.(1[123]):8118 port 9118/g, `127.0.0.$1:${proxyPort} port ${adminPort}`)
    .replace('send-proxy-v2', protocol);
  const haproxy = spawn('/usr/sbin/haproxy', ['-db', '-f', 'cfg'], {
    cwd: tempFolder({ cfg: config }),
    stdio: 'ignore',
  });
  closeLater(() => haproxy.kill('SIGKILL'));

  const allSee = (mark: number) =>
    eventually(async () => {
      for (const localAddress of CLIENTS) assert.equal(await markAt(port, { localAddress }), String(mark));
    });
  await allSee(1);
  /** Each client fetches one page after another. Every second one keeps its connection. */
  const load = () => {
    const agents = CLIENTS.map((_, index) => index % 2 === 0 && new http.Agent({ keepAlive: true }));
    return keepBusy(CLIENTS.length, async (index) => {
      const options = { localAddress: CLIENTS[index], agent: agents[index] };
      const answer = await get(port, `http://${origin.authority}/`, options).catch((error) => ({
        body: error.message,
      }));
      if (answer.body !== 'page') throw new Error(`${CLIENTS[index]} ${answer.body}`);
    });
  };
  const publish = async (serial: number) => {
    host.content = await bundle(serial);
    await allSee(serial);
  };
  return { port, replicas, startReplica, load, publish };
}

const clientsIn = (log: string) => new Set(log.match(/^127\.0\.1\.\d+/gm));

test('a killed replica loses only what it was serving, and a new bundle loses nothing', async (t) => {
  const { port, replicas, load, publish } = await startFleet('send-proxy-v2');
  await assert.rejects(markAt(port, { localAddress: '127.0.2.1' }));
  let finish = load();
  await publish(2);
  const before = await finish();
  assert.deepEqual(before.lost, []);
  const shares = replicas.map(({ log }) => clientsIn(log));
  assert.deepEqual(shares.flatMap((share) => [...share]).sort(), CLIENTS.toSorted());

  const [victim] = replicas.toSorted((a, b) => clientsIn(b.log).size - clientsIn(a.log).size);
  const itsClients = clientsIn(victim.log);
  finish = load();
  await publish(3);
  await victim.stop('SIGKILL');
  await publish(4);
  const { answered, lost } = await finish();
  t.diagnostic(`${lost.length} of ${answered + lost.length} requests lost; ${itsClients.size} clients had to move`);
  for (const loss of lost) assert.ok(itsClients.has(loss.split(' ')[1]), loss);
  // The request in flight, and one more if it reached the port before the system had closed that.
  assert.ok(lost.length <= 2 * itsClients.size, lost.join('\n'));
});

test('restarting each replica in turn loses nothing', async (t) => {
  const { replicas, startReplica, load, publish } = await startFleet('send-proxy');
  const finish = load();
  for (const [index, replica] of replicas.entries()) {
    assert.equal(await replica.stop(), 0);
    await (await startReplica(index)).logs(/^127\.0\.1\./m);
  }
  await publish(2);
  const { answered, lost } = await finish();
  t.diagnostic(`${answered} requests`);
  assert.deepEqual(lost, []);
});

test('Chromium logs in and browses through a TLS port', async () => {
  const ca = await testAuthority();
  const identity = await ca.identityOf('127.0.0.1');
  const site: http.RequestListener = (_, response) =>
    response.setHeader('content-type', 'text/html').end('<h1>Hi</h1>');
  const [plain, secure] = [await startHttpOrigin(site), await startServer(https.createServer(identity, site))];
  const config = `debug 512\nforward / ${plain.authority}\nforward ${secure.authority} .`;
  const cwd = tempFolder({ ...identity, rules: await markedBundle(1, { config }) });
  runPrivet(['passwd', 'users', 'ann'], { cwd, input: 'secret\n' });
  const flags = ['--listen-tls', '127.0.0.1:0', '--tls-cert', 'cert', '--tls-key', 'key', '--auth-file', 'users'];
  const proxy = await startProxyProcess(['rules', ...ANY_PORT, ...flags], { cwd });
  const browser = await chromium.launch({
    executablePath: CHROMIUM,
    proxy: {
      server: `https://127.0.0.1:${await proxy.tlsPort()}`,
      bypass: '<-loopback>',
      username: 'ann',
      password: 'secret',
    },
    args: [trustFlag(identity.cert)],
  });
  closeLater(() => browser.close());
  const page = await browser.newPage();
  for (const url of ['http://shop.example/', `https://${secure.authority}/`]) {
    await page.goto(url);
    assert.equal(await page.textContent('h1'), 'Hi');
  }
  assert.equal((await page.goto('http://a.test/'))?.status(), 403);
  await browser.close();
  await proxy.logs(new RegExp(`"CONNECT ${secure.authority} HTTP/1.1" 200`));
});
