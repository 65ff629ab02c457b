// The clients of the soak run. Each kind of request checks its answer.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import http from 'node:http';
import http2 from 'node:http2';
import net from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import tls from 'node:tls';
import { nameHash } from '../../../runtime/engine/page-rules/name-hash.ts';
import { LOOKUP_PATH } from '../../../runtime/pipeline/page-rules/page-protocol.ts';
import { corpusUrls } from '../../support/corpus.ts';
import { get, keepBusy } from '../../support/device.ts';
import { askHttp2, ours } from '../../support/inspected.ts';
import { Peer } from '../../support/peer.ts';
import { request } from '../../support/proxy.ts';
import { closeLater } from '../../support/servers.ts';
import { PAGE_URLS, SMALL_BODY } from '../device-rules.ts';
import { DOWNLOAD, plain, secure } from './sites.ts';

const CLIENTS = 8;
const PAUSE_MS = 80;
const SLOW_PAGE_EVERY = 400;
const TIMEOUT_MS = 30_000;
const NAVIGATION = { accept: 'text/html', 'sec-fetch-mode': 'navigate' };
const URLS = corpusUrls().map((url) => url.replace(/^https/, 'http'));

interface Client {
  readonly port: number;
  readonly agent: http.Agent;
  /** It stays open through all reloads, as a browser's does. */
  readonly session: http2.ClientHttp2Session;
}

type Visit = (client: Client, turn: number) => Promise<unknown>;

async function connectAndSend(port: number, method: string, target: string) {
  const socket = net.connect(port, '127.0.0.1');
  socket.write(request(method, target));
  await once(socket, 'readable');
  assert.match(String(socket.read()), /^HTTP\/1.1 200/);
  return socket;
}

async function connectSecurely(port: number, authority: string, protocol: string) {
  const socket = await connectAndSend(port, 'CONNECT', authority);
  const secured = tls.connect({ socket, host: '127.0.0.1', ca: ours.certificate, ALPNProtocols: [protocol] });
  await once(secured, 'secureConnect');
  return secured;
}

async function openSession(port: number, authority: string) {
  const socket = await connectSecurely(port, authority, 'h2');
  return http2.connect(`https://${authority}`, { createConnection: () => socket }).on('error', () => {});
}

function assertPageRules(page: string) {
  assert.ok(page.includes('.soak-banner') && page.endsWith('<p>End'), 'the article lacks its style or its end');
  assert.ok(!page.includes('showAd()'), 'the article still has its script');
}

const realUrl: Visit = async ({ port, agent }, turn) => {
  const { status, body } = await get(port, URLS[(turn * 7919) % URLS.length], turn % 3 === 0 ? {} : { agent });
  assert.ok([302, 403].includes(status) || body === SMALL_BODY, `status ${status}`);
};

const realPage: Visit = async ({ port, agent }, turn) => {
  const { status, body } = await get(port, PAGE_URLS[turn % PAGE_URLS.length], { agent, headers: NAVIGATION });
  assert.equal(status, 200);
  assert.match(body.slice(-1), /\d/);
};

const compressedPage: Visit = async ({ port, agent }) =>
  assert.equal((await get(port, `http://${plain.authority}/gzip`, { agent })).body, SMALL_BODY);

const slowPage: Visit = async ({ port, agent }) =>
  assert.match((await get(port, `http://${plain.authority}/slow`, { agent })).body, / found$/);

/** Each has a new host, so that whatever is kept by host must show its bound. */
const article: Visit = async ({ port, agent }, turn) => {
  const site = `http://n${turn}.news.test`;
  assertPageRules((await get(port, `${site}/article`, { agent, headers: NAVIGATION })).body);
  const names = ['.soak-generic', `.unknown-${turn}`].map((name) => nameHash(name).toString(36));
  assert.match((await get(port, `${site}${LOOKUP_PATH}?${names.join('.')}`, { agent })).body, /\.soak-generic/);
};

const upload: Visit = async ({ port, agent }, turn) => {
  const sent = http.request({ host: '127.0.0.1', port, method: 'POST', path: `http://${plain.authority}/echo`, agent });
  sent.write(`${turn}`);
  const [response] = await once(sent.end(SMALL_BODY), 'response');
  assert.equal(await text(response), `${turn}${SMALL_BODY}`);
};

const abandonedDownload: Visit = async ({ port }) =>
  (await connectAndSend(port, 'GET', `http://${plain.authority}/download`)).destroy();

const tunnel: Visit = async ({ port }) => {
  const socket = await connectAndSend(port, 'CONNECT', plain.authority);
  socket.write('GET /download HTTP/1.0\r\n\r\n');
  assert.ok((await text(socket)).length > DOWNLOAD.length);
};

/** Both kinds of client meet both kinds of site. */
const siteAt = (turn: number) => secure[Math.floor(turn / VISITS.length) % 2 ? 'h2' : 'http/1.1'].authority;

const inspectedHttp1: Visit = async ({ port }, turn) => {
  const peer = new Peer(await connectSecurely(port, siteAt(turn), 'http/1.1'));
  assert.equal((await peer.send(`GET / HTTP/1.1\r\nHost: ${siteAt(turn)}\r\n\r\n`).readMessage()).body, SMALL_BODY);
  peer.socket.destroy();
};

/** A page and an upload, beside a download that is cancelled. */
async function useStreams(session: http2.ClientHttp2Session, turn: number) {
  const cancelled = session.request({ ':path': '/download' }).on('error', () => {});
  cancelled.once('data', () => cancelled.close(http2.constants.NGHTTP2_CANCEL));
  const body = `${turn}${SMALL_BODY}`;
  const [page, echo] = await Promise.all([
    askHttp2(session, { path: '/article', headers: NAVIGATION }),
    askHttp2(session, { path: '/echo', method: 'POST', body }),
  ]);
  assert.deepEqual([page.status, page.complete, echo.status, echo.complete, echo.body], [200, true, 200, true, body]);
  assertPageRules(page.body);
}

const newSession: Visit = async ({ port }, turn) => {
  const session = await openSession(port, siteAt(turn));
  await useStreams(session, turn).finally(() => (turn % 3 === 0 ? session.destroy() : session.close()));
};

const openStreams: Visit = ({ session }, turn) => useStreams(session, turn);

const VISITS: readonly Visit[] = [
  ...Array(14).fill(realUrl),
  realPage,
  compressedPage,
  article,
  upload,
  abandonedDownload,
  tunnel,
  inspectedHttp1,
  newSession,
  openStreams,
];

/** Keeps the proxy on `port` busy. The result ends that, and tells how it went. */
export async function startTraffic(port: number) {
  const client = {
    port,
    agent: new http.Agent({ keepAlive: true }),
    session: await openSession(port, secure.h2.authority),
  };
  closeLater(() => client.session.destroy());
  let turns = 0;
  return keepBusy(CLIENTS, async () => {
    await sleep(PAUSE_MS);
    const turn = turns++;
    const visit = turn % SLOW_PAGE_EVERY === 0 ? slowPage : VISITS[turn % VISITS.length];
    const silence = new AbortController();
    const timeout = sleep(TIMEOUT_MS, undefined, { signal: silence.signal }).then(() => assert.fail('no answer'));
    await Promise.race([visit(client, turn), timeout])
      .catch((error) => assert.fail(`${visit.name}: ${error.message}`))
      .finally(() => silence.abort());
  });
}
