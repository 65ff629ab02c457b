// CPU time for tunnels and inspected connections beside Privoxy's, under the stock rules and with the same RSA authority.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import path from 'node:path';
import tls from 'node:tls';
import { STOCK_FILES } from '../support/corpus.ts';
import { Peer } from '../support/peer.ts';
import { head, request } from '../support/proxy.ts';
import { closeAll, startHttpOrigin, startServer } from '../support/servers.ts';
import { tempFolder } from '../support/temp-folder.ts';
import { secureTunnel, testAuthority } from '../support/tls.ts';
import { type Contender, mediansSideBySide } from './contenders.ts';
import { configFor, SMALL_BODY } from './device-rules.ts';
import { cpuSeconds } from './process-usage.ts';
import { atLeast, type Row, report } from './report.ts';

const CLIENTS = 8;
const HOSTS = Array.from({ length: 20 }, (_, index) => `site${index}.inspected.test`);

const answer: http.RequestListener = (_, response) =>
  response.setHeader('Content-Type', 'application/octet-stream').end(SMALL_BODY);

const web = await testAuthority();
const contexts = new Map<string, tls.SecureContext>();
for (const host of HOSTS) contexts.set(host, tls.createSecureContext(await web.identityOf(host)));
// The sites speak only HTTP/1.1, as Privoxy does.
const secure = await startServer(
  https.createServer({ SNICallback: (name, done) => done(null, contexts.get(name)) }, answer),
);
const plain = await startHttpOrigin(answer);
const parent = await startServer(
  http.createServer().on('connect', ({ url = '' }, client: net.Socket) => {
    const site = net.connect({
      host: '127.0.0.1',
      port: url.includes('.inspected.') ? secure.port : plain.port,
      noDelay: true,
    });
    site.on('connect', () => client.write(head('HTTP/1.1 200 OK'))).on('error', () => client.destroy());
    client
      .on('close', () => site.destroy())
      .pipe(site)
      .pipe(client);
  }),
);

const ca = tempFolder({ 'trustedCAs.pem': web.certificate });
const openssl = (words: string) => execFileSync('openssl', words.split(' '), { cwd: ca, stdio: 'pipe' });
// Debian's Privoxy reads an encrypted key only in OpenSSL's traditional form.
openssl('genrsa -traditional -aes128 -passout pass:secret -out cakey.pem 2048');
openssl('req -x509 -key cakey.pem -passin pass:secret -subj /CN=Benchmark -out cacert.crt');
const secureContext = tls.createSecureContext({ ca: fs.readFileSync(path.join(ca, 'cacert.crt')) });
const project = {
  config: [
    configFor([...STOCK_FILES, 'a.action'], parent.authority),
    `ca-directory ${ca}\nca-password secret\ntrusted-cas-file trustedCAs.pem`,
    `certificate-directory ${tempFolder()}`,
  ].join('\n'),
  'a.action': '{+https-inspection}\n.inspected.test\n',
};

async function openTunnel(port: number, host: string) {
  const client = await Peer.connect(port);
  await client.send(request('CONNECT', `${host}:443`)).readHead();
  return client;
}

async function openInspected(port: number, host: string) {
  return (await secureTunnel(await Peer.connect(port), `${host}:443`, { servername: host, secureContext })).peer;
}

async function fetchFile(client: Peer, host: string) {
  const headers = [`Host: ${host}`, 'User-Agent: Mozilla/5.0', 'Accept: */*', 'Referer: https://www.example.org/'];
  assert.equal((await client.send(head('GET /file.bin HTTP/1.1', ...headers)).readMessage()).body, SMALL_BODY);
  return client;
}

const visit = async (open: typeof openTunnel, port: number, host: string) =>
  (await fetchFile(await open(port, host), host)).end();

/** Microseconds of the proxy's CPU time for each of `count` tasks, after as many to warm up. */
async function cost({ pid }: Contender, count: number, task: (index: number, client: number) => Promise<unknown>) {
  const runAll = () => {
    let next = 0;
    const work = async (_: unknown, client: number) => {
      while (next < count) await task(next++, client);
    };
    return Promise.all(Array.from({ length: CLIENTS }, work));
  };
  await runAll();
  const before = cpuSeconds(pid);
  await runAll();
  return { micros: ((cpuSeconds(pid) - before) * 1e6) / count };
}

const SCENARIOS = [
  {
    what: 'A tunnel',
    least: 0.9,
    measure: (proxy: Contender) =>
      cost(proxy, 2000, (index) => visit(openTunnel, proxy.port, `site${index % HOSTS.length}.test`)),
  },
  {
    what: 'A new inspected connection',
    least: 3,
    measure: (proxy: Contender) =>
      cost(proxy, 200, (index) => visit(openInspected, proxy.port, HOSTS[index % HOSTS.length])),
  },
  {
    what: 'A request under inspection',
    least: 1.5,
    async measure(proxy: Contender) {
      const clients: Peer[] = [];
      while (clients.length < CLIENTS) clients.push(await openInspected(proxy.port, HOSTS[0]));
      return cost(proxy, 8000, (_, client) => fetchFile(clients[client], HOSTS[0]));
    },
  },
];

const rows: Row[] = [];
for (const { what, least, measure } of SCENARIOS) {
  const { privoxy, privet } = await mediansSideBySide(project, measure);
  const ratio = privoxy.micros / privet.micros;
  const figure = `${ratio.toFixed(1)}× (${privet.micros.toFixed(0)} µs against ${privoxy.micros.toFixed(0)} µs)`;
  rows.push({ what, figure, goal: atLeast(ratio, least, '×') });
}
report("CPU time for HTTPS, against Privoxy's", rows);
await closeAll();
