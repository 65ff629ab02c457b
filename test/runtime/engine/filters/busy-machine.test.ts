// The proxy runs for 10 ms in every 200, which is a twentieth of a core, and must give the results of a quiet machine.
import assert from 'node:assert/strict';
import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import http from 'node:http';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { after, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { ANY_PORT, startProxyProcess } from '../../../support/device.ts';
import { filesOf } from '../../../support/rewriting.ts';
import { bundleOf } from '../../../support/rules.ts';
import { closeAll, startHttpOrigin } from '../../../support/servers.ts';
import { tempFolder } from '../../../support/temp-folder.ts';

after(closeAll);

/** On `slow(n)` this backtracks through 2 ** n ways before it matches `z`. The back-reference keeps it from re2. */
const SLOW = String.raw`(x+x+)+\1y|z`;
const slow = (length: number) => `${'x'.repeat(length)}!z`;

const filters = String.raw`
FILTER: page
s/<(q)z>/<z$1>/g
s/${SLOW}z/found/
CLIENT-HEADER-FILTER: line
s/${SLOW}$/found/
CLIENT-HEADER-TAGGER: tag
s/^X-Tag: (?:(x+x+)+\1y|.*z)/tagged/`;
const actions = `
{+filter{page} +client-header-filter{line} +client-header-tagger{tag}}
/
{+block{By path.}}
/(?:${SLOW.replace('|z', '|x+!z')})
{+block{By tag.}}
TAG:^tagged`;

async function throttled<Result>(child: ChildProcess, work: Promise<Result>) {
  let over = false;
  const result = work.finally(() => (over = true));
  result.catch(() => {});
  while (!over) {
    child.kill('SIGSTOP');
    await sleep(190);
    child.kill('SIGCONT');
    await sleep(10);
  }
  return result;
}

test('a twentieth of a core gives the same bytes and verdicts', { skip: process.platform === 'win32' }, async () => {
  const origin = await startHttpOrigin(({ url, rawHeaders }, response) => {
    const page = url?.endsWith('/page') ? `${'<qz>'.repeat(100_000)}${slow(23)}z` : rawHeaders.join();
    response.writeHead(200, { 'content-type': 'text/html' }).end(page);
  });
  const bundle = await bundleOf(filesOf({ actions, filters, config: `forward / 127.0.0.1:${origin.port}` }));
  const { port, child } = await startProxyProcess([path.join(tempFolder({ b: bundle }), 'b'), ...ANY_PORT]);
  const ask = async (target: string, headers = {}) => {
    const options = { host: '127.0.0.1', port, path: `http://a.test/${target}`, headers, agent: false };
    const [response] = await once(http.get(options), 'response');
    return { status: response.statusCode, body: await text(response) };
  };
  const lines = Object.fromEntries(Array.from({ length: 6 }, (_, line) => [`X-${line}`, slow(20)]));

  const answers = [ask('page'), ask('headers', lines), ask(slow(20)), ask('', { 'X-Tag': slow(20) })];
  const [page, headers, byPath, byTag] = await throttled(child, Promise.all(answers));
  assert.ok(page.body === `${'<zq>'.repeat(100_000)}${'x'.repeat(23)}!found`);
  assert.equal(headers.body.match(/x!found/g)?.length, 6);
  assert.deepEqual([byPath.status, byTag.status], [403, 403]);
});
