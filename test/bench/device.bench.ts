// What a device pays for a bundle of 103,000 patterns: time to start, memory at rest, and memory over many swaps.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import net from 'node:net';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { PRIVET_PROXY } from '../support/cli.ts';
import { corpusUrls } from '../support/corpus.ts';
import { ANY_PORT, get, startBundleHost, startProxyProcess } from '../support/device.ts';
import { closeAll, freePort } from '../support/servers.ts';
import { tempFolder } from '../support/temp-folder.ts';
import { compileConfig, configFor, LARGE_FILES, startWeb } from './device-rules.ts';
import { emptyNodeMegabytes, residentMegabytes } from './process-usage.ts';
import { atMost, median, report } from './report.ts';

// With this variable Node reads certificates at start, which would flatter the ratio.
delete process.env.NODE_EXTRA_CA_CERTS;

const STARTS = 15;
const SWAPS = 200;
const EMPTY_SERVER = "require('node:http').createServer((_, r) => r.end()).listen(process.argv[2], '127.0.0.1')";

const web = await startWeb();
const config = `${configFor(LARGE_FILES, web.authority)}forward ${web.authority} .\n`;
const bundles = ['a', 'b'].map((revision) => compileConfig(config, '--revision', revision));
const emptyServer = path.join(tempFolder({ 'server.cjs': EMPTY_SERVER }), 'server.cjs');

async function timeToFirstAnswer(args: (port: number) => string[]) {
  const port = await freePort();
  const began = performance.now();
  const child = spawn(process.execPath, args(port), { stdio: 'ignore' });
  while (!(await get(port, 'http://www.example.com/').catch(() => undefined))) {
    if (child.exitCode !== null) throw new Error('the server did not start');
    await sleep(2);
  }
  const elapsed = performance.now() - began;
  child.kill();
  await once(child, 'exit');
  return elapsed;
}

async function measureStarts() {
  const [empty, privet]: number[][] = [[], []];
  for (let round = 0; round < STARTS; round++) {
    empty.push(await timeToFirstAnswer((port) => [emptyServer, String(port)]));
    privet.push(await timeToFirstAnswer((port) => [PRIVET_PROXY, bundles[0], '--listen', `127.0.0.1:${port}`]));
  }
  return { empty: median(empty), privet: median(privet) };
}

async function measureIdle() {
  const proxy = await startProxyProcess([bundles[0], ...ANY_PORT]);
  await get(proxy.port, 'http://www.example.com/');
  await sleep(2000);
  return residentMegabytes(proxy.child.pid);
}

async function openTunnel(port: number) {
  const socket = net.connect(port, '127.0.0.1').on('error', () => undefined);
  socket.write(`CONNECT ${web.authority} HTTP/1.1\r\n\r\n`);
  await once(socket, 'data');
}

/** The memory after each swap. Each set of rules serves some requests, and opens a tunnel that stays open. */
async function measureSwaps() {
  const contents = bundles.map((file) => fs.readFileSync(file));
  const urls = corpusUrls().map((url) => url.replace(/^https/, 'http'));
  const agent = new http.Agent({ keepAlive: true });
  const host = await startBundleHost(contents[1]);
  const flags = ['--allow-unsigned', '--poll', '0.02', '--state-dir', tempFolder(), ...ANY_PORT];
  const proxy = await startProxyProcess([host.url, ...flags]);
  await proxy.logs(/revision b/);
  const samples: number[] = [];
  for (let swap = 0; swap < SWAPS; swap++) {
    proxy.log = '';
    host.content = contents[swap % 2];
    await proxy.logs(/Reloaded/);
    for (const url of urls.slice(swap * 20, swap * 20 + 20)) await get(proxy.port, url, { agent });
    await openTunnel(proxy.port);
    samples.push(residentMegabytes(proxy.child.pid));
  }
  return samples;
}

const start = await measureStarts();
const [emptyNode, idle] = [await emptyNodeMegabytes(), await measureIdle()];
const swaps = await measureSwaps();
await closeAll();

const size = fs.statSync(PRIVET_PROXY).size / 1000;
const [early, late] = [median(swaps.slice(50, 100)), median(swaps.slice(-50))];
report('A device with 103,000 patterns', [
  {
    what: 'From start to the first answer',
    figure: `${start.privet.toFixed(0)} ms, ${(start.privet / start.empty).toFixed(2)} times an empty Node server's ${start.empty.toFixed(0)} ms`,
    goal: atMost(start.privet / start.empty, 2, ' times'),
  },
  {
    what: 'Idle memory',
    figure: `${idle.toFixed(0)} MB, ${(idle - emptyNode).toFixed(1)} MB more than an empty Node process`,
    goal: atMost(idle - emptyNode, 12, ' MB more'),
  },
  { what: 'Size of privet-proxy.cjs', figure: `${size.toFixed(0)} kB`, goal: atMost(size, 700, ' kB') },
  {
    what: `Memory over swaps 51 to 100, and ${SWAPS - 49} to ${SWAPS}`,
    figure: `${early.toFixed(0)} MB, then ${late.toFixed(0)} MB`,
    goal: atMost(late - early, 15, ' MB more'),
  },
]);
