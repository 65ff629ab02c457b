// A real proxy process in front of a server whose pages are made to exhaust it.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import http from 'node:http';
import path from 'node:path';
import { buffer } from 'node:stream/consumers';
import zlib from 'node:zlib';
import { ANY_PORT, startProxyProcess } from './device.ts';
import { filesOf } from './rewriting.ts';
import { bundleOf } from './rules.ts';
import { startHttpOrigin } from './servers.ts';
import { tempFolder } from './temp-folder.ts';
import { zstdFrame } from './zstd.ts';

const MEGABYTE = 1024 * 1024;
const BOMB_MEGABYTES = 512;

/** Flushed deflate blocks can be repeated, so the whole is never held here either. */
function gzipBomb() {
  const megabyte = zlib.deflateRawSync(Buffer.alloc(MEGABYTE, 'a'), { finishFlush: zlib.constants.Z_FULL_FLUSH });
  const empty = zlib.gzipSync('');
  return Buffer.concat([empty.subarray(0, 10), ...Array(BOMB_MEGABYTES).fill(megabyte), empty.subarray(10)]);
}

export const PAGES: Record<string, { readonly body: Buffer; readonly coding?: string }> = {
  'gzip-bomb': { coding: 'gzip', body: gzipBomb() },
  'zstd-bomb': { coding: 'zstd', body: zstdFrame(Array(BOMB_MEGABYTES * 8).fill({ byte: 0x61, times: MEGABYTE / 8 })) },
  runaway: { body: Buffer.from(`a cat ${'x'.repeat(60)}!y`) },
  ordinary: { coding: 'gzip', body: zlib.gzipSync('a cat') },
};

/** The back-reference keeps the second filter from any linear engine. */
const filters = 'FILTER: tame\ns/cat/tiger/\nFILTER: runaway\ns/(x+x+)+\\1y/never/';
const actions = '{+filter{tame} +filter{runaway}}\n/';

export async function startUnderAttack() {
  const origin = await startHttpOrigin((request, response) => {
    const { body, coding } = PAGES[path.basename(request.url ?? '')];
    response.writeHead(200, { 'content-type': 'text/html', ...(coding && { 'content-encoding': coding }) }).end(body);
  });
  const bundle = await bundleOf(
    filesOf({ actions, filters, config: `keep-alive-timeout 60\nforward / 127.0.0.1:${origin.port}` }),
  );
  const file = path.join(tempFolder({ 'rules.privet': bundle }), 'rules.privet');
  const proxy = await startProxyProcess([file, ...ANY_PORT]);
  // With no timeout, since a budget of CPU time can take very long to run out on a busy machine.
  const fetchPage = async (name: string, options = {}) => {
    const target = { host: '127.0.0.1', port: proxy.port, path: `http://a.test/${name}`, headers: { host: 'a.test' } };
    const [response] = await once(http.get({ ...target, agent: false, ...options }), 'response');
    return String(await buffer(response));
  };

  /** Asks for `count` hostile pages at once, and for ordinary ones until those have come. */
  async function attack(name: string, count: number) {
    const agent = new http.Agent({ keepAlive: true });
    await fetchPage('ordinary', { agent });
    let over = false;
    const hostile = Promise.all(Array.from({ length: count }, () => fetchPage(name))).finally(() => {
      over = true;
    });
    const waitsOf = async (options: object) => {
      const waits: number[] = [];
      while (!over) {
        const start = performance.now();
        assert.equal(await fetchPage('ordinary', options), 'a tiger');
        waits.push(performance.now() - start);
      }
      return waits;
    };
    const [bodies, waits, connectedWaits] = await Promise.all([hostile, waitsOf({}), waitsOf({ agent })]);
    agent.destroy();
    return { bodies, waits, connectedWaits };
  }
  return { proxy, attack };
}
