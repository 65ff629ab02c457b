// HTTP/2 under inspection: a page's load time beside a tunnel's, and a request's CPU time beside mitmproxy's.
import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import http from 'node:http';
import http2 from 'node:http2';
import net from 'node:net';
import { promisify } from 'node:util';
import { launchChromium } from '../compat/page-rules/harness.ts';
import { startConnectRelay } from '../support/connect-relay.ts';
import { STOCK_FILES } from '../support/corpus.ts';
import { eventually } from '../support/device.ts';
import { Peer } from '../support/peer.ts';
import { head } from '../support/proxy.ts';
import { closeAll, closeLater, freePort, startServer } from '../support/servers.ts';
import { tempFolder } from '../support/temp-folder.ts';
import { testAuthority } from '../support/tls.ts';
import { type Contender, startPrivet } from './contenders.ts';
import { configFor, SMALL_BODY } from './device-rules.ts';
import { cpuSeconds } from './process-usage.ts';
import { atLeast, atMost, median, report } from './report.ts';

const IMAGES = 100;
const IMAGE_DELAY_MS = 50;
const LOADS = 9;
const ROUNDS = 3;
const PIXEL = Buffer.from('R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7', 'base64');
const PAGE = `<!doctype html>${Array.from({ length: IMAGES }, (_, index) => `<img src="/image/${index}">`).join('')}`;

// One CA serves the site and the proxy, so that Chromium trusts the site through a tunnel too.
const authority = await testAuthority();
const site = await startServer(
  http2.createSecureServer(await authority.identityOf('site.test')).on('stream', (stream, { ':path': path = '' }) => {
    const send = (type: string, body: string | Buffer) => {
      if (stream.destroyed) return;
      stream.respond({ 'content-type': type, 'content-length': body.length });
      stream.end(body);
    };
    stream.on('error', () => {});
    if (path === '/') send('text/html', PAGE);
    else if (path.startsWith('/image/')) setTimeout(send, IMAGE_DELAY_MS, 'image/gif', PIXEL);
    else send('application/octet-stream', SMALL_BODY);
  }),
);
/** Leads every name to the site. */
const parent = await startServer(
  http.createServer().on('connect', (_, client: net.Socket) => {
    const server = net.connect({ host: '127.0.0.1', port: site.port, noDelay: true });
    server.on('connect', () => client.write(head('HTTP/1.1 200 OK'))).on('error', () => client.destroy());
    client.on('close', () => server.destroy());
    client.pipe(server).pipe(client);
  }),
);

const privet = await startPrivet({
  config: `${configFor([...STOCK_FILES, 'a.action'], parent.authority)}forward 127.0.0.1 .\nca-directory ${authority.folder}`,
  'a.action': [
    "{+block{Chromium's own requests.}}\n/",
    '{-block}\n.test\n127.0.0.1',
    '{+https-inspection +ignore-certificate-errors}\ninspected.test\n127.0.0.1\n',
  ].join('\n'),
});

/** Median milliseconds until the page's `load`, each time on new connections and with an empty cache. */
async function loadTimes() {
  const browser = await launchChromium(privet.port, authority.certificate);
  const times = { tunnelled: [] as number[], inspected: [] as number[] };
  for (let load = 0; load < 2 + LOADS; load++) {
    for (const [way, list] of Object.entries(times)) {
      const context = await browser.createBrowserContext();
      const tab = await context.newPage();
      await tab.goto(`https://${way}.test/`);
      const { shown, protocol, time } = (await tab.evaluate(`({
        shown: [...document.images].filter((image) => image.naturalWidth).length,
        protocol: performance.getEntriesByType('navigation')[0].nextHopProtocol,
        time: performance.getEntriesByType('navigation')[0].loadEventStart,
      })`)) as { shown: number; protocol: string; time: number };
      assert.deepEqual([shown, protocol], [IMAGES, 'h2']);
      list.push(time);
      await context.close();
    }
  }
  await browser.close();
  return { tunnelled: median(times.tunnelled.slice(-LOADS)), inspected: median(times.inspected.slice(-LOADS)) };
}

async function startMitmproxy(): Promise<Pick<Contender, 'port' | 'pid'>> {
  const port = await freePort();
  const flags = ['--quiet', '--ssl-insecure', '--listen-host', '127.0.0.1', '--listen-port', `${port}`];
  const child = spawn('mitmdump', [...flags, '--set', `confdir=${tempFolder()}`], { stdio: 'ignore' });
  await once(child, 'spawn');
  closeLater(() => child.kill('SIGKILL'));
  await eventually(async () => (await Peer.connect(port)).socket.destroy());
  return { port, pid: child.pid };
}

/** Microseconds of the proxy's CPU time for each of `count` requests, ten at a time on each of two connections. */
async function requestCost({ port, pid }: Pick<Contender, 'port' | 'pid'>, count: number) {
  const relay = await startConnectRelay(port, site.authority);
  const headers = [`:authority: ${site.authority}`, 'accept: */*', 'referer: https://www.example.org/', 'cookie: a=1'];
  const flags = ['-n', `${count}`, '-c', '2', '-m', '10', ...headers.flatMap((line) => ['-H', line])];
  const before = cpuSeconds(pid);
  const { stdout } = await promisify(execFile)('h2load', [...flags, `https://${relay.authority}/file.bin`]);
  assert.match(stdout, RegExp(`protocol: h2.* ${count} 2xx`, 's'));
  return ((cpuSeconds(pid) - before) * 1e6) / count;
}

const { tunnelled, inspected } = await loadTimes();
const mitmproxy = await startMitmproxy();
const costs = { ours: [] as number[], theirs: [] as number[] };
// V8 takes this long to optimize all of node:http2.
await requestCost(privet, 20_000);
await requestCost(mitmproxy, 200);
for (let round = 0; round < ROUNDS; round++) {
  costs.ours.push(await requestCost(privet, 8000));
  costs.theirs.push(await requestCost(mitmproxy, 600));
}
const [ours, theirs] = [median(costs.ours), median(costs.theirs)];

report('HTTP/2 under inspection', [
  {
    what: `A page of ${IMAGES} images in Chromium, against a tunnel`,
    figure: `${(inspected / tunnelled).toFixed(2)}× (${inspected.toFixed(0)} ms against ${tunnelled.toFixed(0)} ms)`,
    goal: atMost(inspected / tunnelled, 1.25, '×'),
  },
  {
    what: "CPU time for a request, mitmproxy's against ours",
    figure: `${(theirs / ours).toFixed(1)}× (${ours.toFixed(0)} µs against ${theirs.toFixed(0)} µs)`,
    goal: atLeast(theirs / ours, 10, '×'),
  },
]);
await closeAll();
