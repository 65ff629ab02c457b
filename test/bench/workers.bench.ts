// Requests a second with one worker and with two. The load generator and the origin share the machine's cores.
import { execFile } from 'node:child_process';
import { availableParallelism } from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { corpusUrls, STOCK_FILES } from '../support/corpus.ts';
import { ANY_PORT, startProxyProcess } from '../support/device.ts';
import { closeAll } from '../support/servers.ts';
import { tempFolder } from '../support/temp-folder.ts';
import { compileConfig, configFor, PAGE_URLS, startWeb } from './device-rules.ts';
import { median, type Row, report } from './report.ts';

const ROUNDS = 3;
const SECONDS = 2;
const SCRIPT = String.raw`
local requests, index = {}, 0
function init()
  for url in io.lines("urls") do
    requests[#requests + 1] = "GET " .. url .. " HTTP/1.1\r\nHost: " .. url:match("//([^/]+)") .. "\r\n\r\n"
  end
end
function request() index = index % #requests + 1; return requests[index] end`;
const WORK = {
  'Real URLs': corpusUrls().map((url) => url.replace(/^https/, 'http')),
  'Real pages through the default filters': PAGE_URLS,
};

async function requestsPerSecond(port: number, cwd: string) {
  const args = ['-t1', '-c16', `-d${SECONDS}s`, '-s', path.join(cwd, 'load.lua'), `http://127.0.0.1:${port}`];
  const { stdout } = await promisify(execFile)('wrk', args, { cwd });
  return Number(/Requests\/sec:\s+([\d.]+)/.exec(stdout)?.[1]);
}

const bundle = compileConfig(configFor(STOCK_FILES, (await startWeb()).authority));
const proxies = await Promise.all(
  ['1', '2'].map((count) => startProxyProcess([bundle, '--workers', count, ...ANY_PORT])),
);
const rows: Row[] = [];
for (const [what, urls] of Object.entries(WORK)) {
  const folder = tempFolder({ 'load.lua': SCRIPT, urls: Buffer.from(urls.join('\n'), 'latin1') });
  const rates: number[][] = [[], []];
  for (let round = 0; round <= ROUNDS; round++) {
    for (const [index, { port }] of proxies.entries()) rates[index].push(await requestsPerSecond(port, folder));
  }
  const [one, two] = rates.map(([_warmUp, ...measured]) => median(measured));
  rows.push({
    what,
    figure: `${one.toFixed(0)} a second with one, ${two.toFixed(0)} with two: ${(two / one).toFixed(2)} times`,
  });
}
await closeAll();
report(`One worker against two, on ${availableParallelism()} cores`, rows);
