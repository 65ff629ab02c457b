import assert from 'node:assert/strict';
import { once } from 'node:events';
import http from 'node:http';
import { text } from 'node:stream/consumers';
import { after, test } from 'node:test';
import { isRecyclable, recycle, takeBuffer } from '../../../runtime/base/buffer-pool.ts';
import { startProxy } from '../../support/proxy.ts';
import { closeAll, startHttpOrigin } from '../../support/servers.ts';

after(closeAll);

test('memory is lent to one taker at a time, and only its own comes back to the pool', () => {
  const [first, foreign] = [takeBuffer(100_000), Buffer.alloc(2 ** 17)];
  assert.deepEqual([first.length, isRecyclable(first), isRecyclable(foreign)], [100_000, true, false]);
  for (const buffer of [first, first.subarray(1), foreign]) recycle(buffer);
  const [second, third] = [takeBuffer(2 ** 17), takeBuffer(2 ** 16 + 1)];
  assert.equal(second.buffer, first.buffer);
  assert.ok(third.buffer !== first.buffer && third.buffer !== foreign.buffer);
});

test('a page that waits for its client keeps its bytes while others pass through the same memory', async () => {
  /** The filter changes the pages of odd numbers. */
  const pageOf = (number: number, word: string) =>
    `${number % 2 ? word : ''}${`${number} `.repeat([5000, 100_000, 600_000][number % 3])}`;
  const origin = await startHttpOrigin((request, response) =>
    response.setHeader('Content-Type', 'text/html').end(pageOf(Number(request.url?.slice(1)), 'cat')),
  );
  const { port } = await startProxy({
    actions: '{+filter{f}}\n/',
    filters: 'FILTER: f\ns/cat/lion/\ns/lion/tiger/',
  });
  const unread: http.IncomingMessage[] = [];
  for (let number = 2; number < 26; number++) {
    const path = `http://${origin.authority}/${number}`;
    const [response] = await once(http.get({ host: '127.0.0.1', port, path, agent: false }), 'response');
    unread.push(response);
  }
  for (const [index, response] of unread.entries()) {
    assert.ok((await text(response)) === pageOf(index + 2, 'tiger'), `page ${index + 2}`);
  }
});
