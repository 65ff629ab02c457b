// Crowds of clients that each make the proxy hold as much as they can. Its limits must keep the sum small.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { get } from '../support/device.ts';
import { Peer } from '../support/peer.ts';
import { head, KEEP_ALIVE, ok, request } from '../support/proxy.ts';
import { closeAll, startRawServer, startScriptedServer } from '../support/servers.ts';
import { startPrivet } from './contenders.ts';
import { peakMegabytes } from './process-usage.ts';
import { atMost, type Row, report } from './report.ts';

/** The pages alone come to 800 MB. On top of the limits for bodies come the filter threads, and uncollected garbage. */
const MOST_MEGABYTES = 500;
const CLIENTS = 200;
const PAGE = Buffer.alloc(4_000_000, 'a cat');
const LEARNT_SITES = 3000;
const SOCKS_CONNECTIONS = 10_000;
const SOCKS4_GRANTED = '\0\x5a\0\0\0\0\0\0';

const rows: Row[] = [];

async function measure(what: string, project: Parameters<typeof startPrivet>[0], crowd: (port: number) => unknown) {
  const { port, pid, stop } = await startPrivet(project, { withSources: true });
  await crowd(port);
  assert.equal((await get(port, 'http://p.p/')).status, 200);
  const peak = peakMegabytes(pid);
  rows.push({ what, figure: `${peak.toFixed(0)} MB`, goal: atMost(peak, MOST_MEGABYTES, ' MB') });
  await stop();
}

/** Resolves once each has the start of its answer. They read no more of it. */
async function stallingClients(port: number, url: string, meanwhile?: () => Promise<void>) {
  const clients: Peer[] = [];
  while (clients.length < CLIENTS) clients.push((await Peer.connect(port)).send(request('GET', url)));
  for (const { socket } of clients) socket.once('data', () => socket.pause());
  await meanwhile?.();
  while (clients.some(({ unread }) => unread === '')) await sleep(100);
  for (const { socket } of clients) socket.unref();
}

for (const [coding, body] of Object.entries({ identity: PAGE, gzip: gzipSync(PAGE) })) {
  const origin = await startScriptedServer();
  const project = {
    config: `${KEEP_ALIVE}actionsfile a.action\nfilterfile a.filter`,
    'a.action': '{+filter{f}}\n/\n',
    'a.filter': 'FILTER: f x\ns/cat/tiger/\n',
  };
  // All the pages end at one moment.
  const answer = async () => {
    const start = head('HTTP/1.1 200 OK', `Content-Encoding: ${coding}`, `Content-Length: ${body.length}`);
    const servers = await Promise.all(Array.from({ length: CLIENTS }, origin.next));
    for (const server of servers) server.send(start).socket.write(body.subarray(0, -1));
    await sleep(2000);
    for (const { socket } of servers) socket.write(body.subarray(-1));
  };
  await measure(`${CLIENTS} clients that do not read a filtered page of 4 MB (${coding})`, project, (port) =>
    stallingClients(port, `http://${origin.authority}/`, answer),
  );
}

await measure(
  `${CLIENTS} clients that do not read the page that shows a rule file of 4 MB`,
  { config: 'actionsfile a.action', 'a.action': `# ${'x'.repeat(97)}\n`.repeat(40_000) },
  (port) => stallingClients(port, 'http://p.p/show-status?file=actions&index=0'),
);

const parent = await startRawServer((socket) =>
  socket.on('data', (bytes) => bytes.includes('\r\n\r\n') && socket.write(ok(''))),
);
await measure(
  `${LEARNT_SITES} sites learnt from referrers of 200 kB`,
  {
    config: `${KEEP_ALIVE}trustfile trust\nforward / ${parent.authority}`,
    trust: '+home.test\n',
  },
  async (port) => {
    const client = await Peer.connect(port);
    client.socket.unref();
    for (let index = 0; index < LEARNT_SITES; index++) {
      client.send(request('GET', `http://site-${index}.test/`, `Referer: http://home.test/${'x'.repeat(200_000)}`));
      assert.equal((await client.readMessage()).status, 200);
    }
  },
);

const socks = await startRawServer((socket) => socket.resume().end(SOCKS4_GRANTED + ok(''), 'latin1'));
await measure(
  `${SOCKS_CONNECTIONS} connections through SOCKS, one after another`,
  { config: `forward-socks4a / ${socks.authority} .` },
  async (port) => {
    for (let count = 0; count < SOCKS_CONNECTIONS; count++) await get(port, 'http://a.test/');
  },
);

report('Peak memory under crowds', rows);
await closeAll();
