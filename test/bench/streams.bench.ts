// Long transfers and many connections: throughput beside Privoxy's, and what they cost in memory.
import assert from 'node:assert/strict';
import type { RequestListener } from 'node:http';
import https from 'node:https';
import { Readable } from 'node:stream';
import { curl } from '../support/curl.ts';
import { get } from '../support/device.ts';
import { opensslAuthority } from '../support/openssl.ts';
import { Peer } from '../support/peer.ts';
import { KEEP_ALIVE, request } from '../support/proxy.ts';
import { closeAll, startHttpOrigin, startRawServer, startServer } from '../support/servers.ts';
import { tempFolder } from '../support/temp-folder.ts';
import { testAuthority } from '../support/tls.ts';
import { type Contender, sideBySide, startPrivet } from './contenders.ts';
import { cpuSeconds, peakMegabytes, residentMegabytes } from './process-usage.ts';
import { atMost, type Row, report } from './report.ts';

const MEGABYTE = Buffer.alloc(1024 * 1024);
const MEGABYTES = 1024;
const IDLE_TUNNELS = 5000;
const TUNNELS_AT_ONCE = 100;

/** The path says how many megabytes. */
const download: RequestListener = ({ url = '' }, response) => {
  const megabytes = Number(url.slice(1));
  response.writeHead(200, { 'Content-Type': 'application/zip', 'Content-Length': megabytes * MEGABYTE.length });
  Readable.from(Array(megabytes).fill(MEGABYTE)).pipe(response);
};

const web = await testAuthority();
const plain = await startHttpOrigin(download);
const secure = await startServer(https.createServer(await web.identityOf('127.0.0.1'), download));
// Debian's Privoxy reads an encrypted key only in OpenSSL's traditional form.
const project = {
  config: [
    `${KEEP_ALIVE}actionsfile a.action`,
    `ca-directory ${opensslAuthority('traditional rsa', 'secret').folder}\nca-password secret`,
    `trusted-cas-file cacert.crt\ncertificate-directory ${tempFolder()}`,
  ].join('\n'),
  'a.action': `{+https-inspection +ignore-certificate-errors}\n:${secure.port}\n`,
};

async function transfer({ port, pid }: Contender, base: string, flags: readonly string[]) {
  const fetch = async (megabytes: number) => {
    const { output } = await curl(
      port,
      ...flags,
      '-o',
      '/dev/null',
      '-w',
      '%{size_download} %{time_total}',
      `${base}/${megabytes}`,
    );
    const [size, seconds] = output.split(' ').map(Number);
    assert.equal(size, megabytes * MEGABYTE.length);
    return seconds;
  };
  await fetch(1);
  const [memoryBefore, timeBefore] = [residentMegabytes(pid), cpuSeconds(pid)];
  const seconds = await fetch(MEGABYTES);
  const figure = `${(MEGABYTES / seconds).toFixed(0)} MB/s, ${(cpuSeconds(pid) - timeBefore).toFixed(2)} s of CPU time`;
  return { figure, added: peakMegabytes(pid) - memoryBefore };
}

async function transferRows(what: string, base: string, ...flags: string[]): Promise<Row[]> {
  const { privoxy, privet } = await sideBySide(project, (proxy) => transfer(proxy, base, flags));
  return [
    { what: `1 GB ${what}: Privet`, figure: privet.figure },
    { what: `1 GB ${what}: Privoxy`, figure: privoxy.figure },
    {
      what: `1 GB ${what}: memory that Privet adds`,
      figure: `${privet.added.toFixed(0)} MB`,
      goal: atMost(privet.added, 50, ' MB'),
    },
  ];
}

async function idleTunnelRows(): Promise<Row[]> {
  const echo = await startRawServer((socket) => socket.pipe(socket));
  const { port, pid } = await startPrivet({ config: `${KEEP_ALIVE}listen-backlog 1024` });
  const before = residentMegabytes(pid);
  const tunnels: Peer[] = [];
  const open = async () => {
    const peer = await Peer.connect(port);
    assert.match(await peer.send(request('CONNECT', echo.authority)).readHead(), / 200 /);
    tunnels.push(peer);
  };
  while (tunnels.length < IDLE_TUNNELS) await Promise.all(Array.from({ length: TUNNELS_AT_ONCE }, open));
  const added = residentMegabytes(pid) - before;

  let slowest = 0;
  for (let count = 0; count < 500; count++) {
    const sentAt = performance.now();
    assert.equal((await get(port, `http://${plain.authority}/0`)).status, 200);
    slowest = Math.max(slowest, performance.now() - sentAt);
  }
  for (const tunnel of tunnels) {
    assert.equal(await tunnel.send('!').read(1), '!');
    tunnel.socket.destroy();
  }
  const what = `${IDLE_TUNNELS} idle tunnels, all still open afterwards`;
  return [
    {
      what: `${what}: memory`,
      figure: `${added.toFixed(0)} MB, ${((added * 1024) / IDLE_TUNNELS).toFixed(0)} kB each`,
    },
    {
      what: `${what}: slowest of 500 requests`,
      figure: `${slowest.toFixed(0)} ms`,
      goal: atMost(slowest, 1000, ' ms'),
    },
  ];
}

report('Streams and tunnels', [
  ...(await transferRows('unfiltered download', `http://${plain.authority}`)),
  ...(await transferRows('through a tunnel', `http://${plain.authority}`, '--proxytunnel')),
  ...(await transferRows('of inspected HTTPS', `https://${secure.authority}`, '--insecure')),
  ...(await idleTunnelRows()),
]);
await closeAll();
