// Mixed traffic and reloads for ten minutes, or for SOAK_SECONDS. Memory and descriptors must stay flat, and no request
// may be lost.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { corpusUrls } from '../support/corpus.ts';
import { get, keepBusy, replaceFile, startProxyProcess, WITH_ADMIN } from '../support/device.ts';
import { Peer } from '../support/peer.ts';
import { closeAll, startHttpOrigin, startServer } from '../support/servers.ts';
import { tempFolder } from '../support/temp-folder.ts';
import { secureTunnel, testAuthority } from '../support/tls.ts';
import { compileConfig, configFor, LARGE_FILES, PAGE_URLS, SMALL_BODY, startWeb } from './device-rules.ts';
import { openDescriptors, residentMegabytes } from './process-usage.ts';
import { atMost, median, report } from './report.ts';

const SECONDS = Number(process.env.SOAK_SECONDS ?? 600);
const RELOAD_MS = 2000;
const CLIENTS = 8;
const PAUSE_MS = 40;
const DOWNLOAD = Buffer.alloc(2 ** 20, 'd');
/** V8 cannot finish this, so it takes a thread and re2. Each reload brings new threads, while the old ones end. */
const SLOW = { job: 's/(x+x+)+y/found/', page: `${'x'.repeat(60)}!y xxy`, everyTurns: 400 };

const near = await startHttpOrigin((request, response) => {
  if (request.url === '/echo') request.pipe(response);
  else if (request.url === '/slow') response.setHeader('Content-Type', 'text/html').end(SLOW.page);
  else if (request.url === '/download') response.setHeader('Content-Type', 'application/zip').end(DOWNLOAD);
  else response.writeHead(200, { 'Content-Type': 'text/html', 'Content-Encoding': 'gzip' }).end(gzipSync(SMALL_BODY));
});
const ca = await testAuthority();
const secure = await startServer(https.createServer(await ca.identityOf('127.0.0.1'), (_, reply) => reply.end('safe')));
const own = tempFolder({
  'own.filter': `FILTER: slow\n${SLOW.job}\n`,
  'own.action': `{+filter{slow}}\n${near.authority}/slow\n{+https-inspection}\n${secure.authority}\n`,
});
const files = [...LARGE_FILES, `${own}/own.filter`, `${own}/own.action`];
const direct = `forward ${near.authority} .\nforward ${secure.authority} .\n`;
const inspection = `ca-directory ${ca.folder}\ntrusted-cas-file cacert.crt\n`;
const logging = `debug 1\ndebug 512\ndebug 1024\nlogdir ${tempFolder()}\nlogfile log\n`;
const config = `${configFor(files, (await startWeb()).authority)}${direct}${inspection}${logging}`;
const bundles = ['a', 'b'].map((revision) => fs.readFileSync(compileConfig(config, '--revision', revision)));
const file = `${tempFolder({ rules: bundles[0] })}/rules`;
const proxy = await startProxyProcess([file, ...WITH_ADMIN]);
const agent = new http.Agent({ keepAlive: true });
const urls = corpusUrls().map((url) => url.replace(/^https/, 'http'));

async function connectAndSend(head: string) {
  const socket = net.connect(proxy.port, '127.0.0.1').setTimeout(30_000, () => socket.destroy(new Error('no answer')));
  socket.write(`${head} HTTP/1.1\r\nHost: ${near.authority}\r\n\r\n`);
  await once(socket, 'readable');
  assert.match(String(socket.read()), /^HTTP\/1.1 200/);
  return socket;
}

async function realUrl(turn: number) {
  const { status, body } = await get(proxy.port, urls[(turn * 7919) % urls.length], turn % 3 === 0 ? {} : { agent });
  assert.ok([302, 403].includes(status) || body === SMALL_BODY, `status ${status}`);
}

async function upload(turn: number) {
  const path = `http://${near.authority}/echo`;
  const request = http.request({ host: '127.0.0.1', port: proxy.port, method: 'POST', path, agent });
  request.write(`${turn}`);
  const [response] = await once(request.end(SMALL_BODY), 'response');
  assert.equal(await text(response), `${turn}${SMALL_BODY}`);
}

async function tunnel() {
  const socket = await connectAndSend(`CONNECT ${near.authority}`);
  socket.write('GET /download HTTP/1.0\r\n\r\n');
  assert.ok((await text(socket)).length > DOWNLOAD.length);
}

async function inspected() {
  const { peer, socket } = await secureTunnel(await Peer.connect(proxy.port), secure.authority, { ca: ca.certificate });
  assert.equal((await peer.send(`GET / HTTP/1.1\r\nHost: ${secure.authority}\r\n\r\n`).readMessage()).body, 'safe');
  socket.destroy();
}

async function slowPage() {
  assert.match((await get(proxy.port, `http://${near.authority}/slow`, { agent })).body, / found$/);
}

const TRAFFIC: ((turn: number) => Promise<unknown>)[] = [
  ...Array(14).fill(realUrl),
  upload,
  tunnel,
  inspected,
  async (turn) => assert.equal((await get(proxy.port, PAGE_URLS[turn % PAGE_URLS.length], { agent })).status, 200),
  async () => assert.equal((await get(proxy.port, `http://${near.authority}/gzip`, { agent })).body, SMALL_BODY),
  async () => (await connectAndSend(`GET http://${near.authority}/download`)).destroy(),
];

let turns = 0;
const finish = keepBusy(CLIENTS, async () => {
  await sleep(PAUSE_MS);
  const turn = turns++;
  await (turn % SLOW.everyTurns === 0 ? slowPage() : TRAFFIC[turn % TRAFFIC.length](turn));
});
const samples: { megabytes: number; descriptors: number }[] = [];
for (const end = Date.now() + SECONDS * 1000; Date.now() < end; await sleep(RELOAD_MS)) {
  samples.push({ megabytes: residentMegabytes(proxy.child.pid), descriptors: openDescriptors(proxy.child.pid) });
  replaceFile(file, bundles[samples.length % 2]);
  await proxy.admin('/metrics');
}
const { answered, lost } = await finish();
const { updates } = await proxy.status();
const alerts = proxy.log.split('\n').filter((line) => line.includes(' Error: '));
await closeAll();

/** The first quarter is left out, while the heap finds its size. */
function growth(what: string, measure: 'megabytes' | 'descriptors', allowed: number, unit: string) {
  const quarter = (index: number) =>
    median(
      samples.slice((samples.length * index) / 4, (samples.length * (index + 1)) / 4).map((sample) => sample[measure]),
    );
  const figure = [0, 1, 2, 3].map((index) => quarter(index).toFixed(0)).join(', ') + unit;
  return {
    what: `${what}, by quarter`,
    figure,
    goal: atMost(quarter(3) - quarter(1), allowed, `${unit} more than in the second`),
  };
}

for (const line of new Set([...lost, ...alerts])) console.error(line);
report(`${SECONDS} seconds of mixed traffic and reloads`, [
  { what: 'Requests, and reloads', figure: `${answered}, and ${updates.applied}` },
  { what: 'Requests lost', figure: String(lost.length), goal: atMost(lost.length, 0) },
  { what: 'Errors logged', figure: String(alerts.length), goal: atMost(alerts.length, 0) },
  growth('Memory', 'megabytes', 15, ' MB'),
  growth('Open descriptors', 'descriptors', 10, ''),
]);
