import assert from 'node:assert/strict';
import { once } from 'node:events';
import net from 'node:net';
import { afterEach, test } from 'node:test';
import { Channel } from '../../../../runtime/transport/net/channel.ts';
import { Peer } from '../../../support/peer.ts';
import { closeAll, startServer } from '../../../support/servers.ts';

afterEach(closeAll);

const SILENT = { notice() {}, alert() {} };

async function connected() {
  const server = net.createServer({ allowHalfOpen: true });
  const accepted = once(server, 'connection');
  const peer = await Peer.connect((await startServer(server)).port);
  return { peer, socket: (await accepted)[0] as net.Socket };
}

/** All the unread input, once it ends in `last`. */
function inputThrough(channel: Channel, last: string) {
  return new Promise((resolve, reject) => {
    const onInput = () => {
      const text = channel.input.peek().toString('latin1');
      if (text.endsWith(last)) resolve(text);
    };
    channel.listener = { onInput, onProgress() {}, onFault: reject };
  });
}

test("on this version of Node, a client's socket reads without 'data' events", async () => {
  const { peer, socket } = await connected();
  const channel = Channel.accepted(socket, SILENT);
  peer.send('hello');
  assert.equal(await inputThrough(channel, 'o'), 'hello');
  assert.equal(socket.listenerCount('data'), 0);
});

test("input that is left unread survives another client's read", async () => {
  const [first, second] = [await connected(), await connected()];
  const [one, other] = [first, second].map(({ socket }) => Channel.accepted(socket, SILENT));
  first.peer.send('first ');
  await inputThrough(one, ' ');
  second.peer.send('SECOND!');
  await inputThrough(other, '!');
  first.peer.send('half.');
  assert.equal(await inputThrough(one, '.'), 'first half.');
  assert.equal(other.input.peek().toString(), 'SECOND!');
});

test('input that came before the channel was made is read first', async () => {
  const { peer, socket } = await connected();
  peer.send('early ');
  await once(socket, 'readable');
  const channel = Channel.accepted(socket, SILENT);
  socket.resume();
  peer.send('late.');
  assert.equal(await inputThrough(channel, '.'), 'early late.');
});
