import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { afterEach, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { head, request, startProxy } from '../../support/proxy.ts';
import { scripted } from '../../support/scripted.ts';
import { closeAll, freePort } from '../../support/servers.ts';

afterEach(closeAll);

test('a tunnel opens with a bare 200, and bytes sent ahead are not lost', async () => {
  const { client, origin } = await scripted();
  client.send(`${request('CONNECT', origin.authority)}early\0\xff`);
  const server = (await origin.next()).send('banner');
  assert.equal(await client.readThrough('banner'), `${head('HTTP/1.1 200 Connection established')}banner`);
  assert.equal(await server.read(7), 'early\0\xff');
});

test('each direction ends by itself, and a slow reader still gets every byte', async () => {
  for (const clientFirst of [true, false]) {
    const { client, begin } = await scripted();
    const server = await begin('CONNECT');
    const [first, second] = clientFirst ? [client, server] : [server, client];
    first.end('question');
    assert.equal(await second.readToEnd(), 'question');
    const answer = randomBytes(12e6).toString('latin1');
    first.socket.pause();
    second.end(answer);
    await sleep(200);
    first.socket.resume();
    assert.ok((await first.readToEnd()) === answer);
    assert.equal(first.ending, 'closed');
  }
});

test('a reset on either side is passed on as a reset', async () => {
  for (const clientResets of [true, false]) {
    const { client, begin } = await scripted();
    const server = await begin('CONNECT');
    const [gone, other] = clientResets ? [client, server] : [server, client];
    gone.socket.resetAndDestroy();
    await other.readToEnd();
    assert.equal(other.ending, 'reset');
  }
});

test('a tunnel that is silent for socket-timeout is closed', async () => {
  const { client, begin } = await scripted({ config: 'socket-timeout 1' });
  const server = await begin('CONNECT');
  assert.deepEqual([await client.readToEnd(), await server.readToEnd()], ['', '']);
});

test('a tunnel that cannot be opened gets an error, and what was sent ahead is dropped', async () => {
  const client = await (await startProxy()).connect();
  client.send(request('CONNECT', `127.0.0.1:${await freePort()}`) + request('GET', 'http://p.p/'));
  assert.equal((await client.readMessage()).status, 503);
  assert.equal(await client.readToEnd(), '');
});
