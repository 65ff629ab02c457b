// Many clients at once, with servers and clients that break off anywhere, over connections that they share.
import assert from 'node:assert/strict';
import type { Socket } from 'node:net';
import { afterEach, test } from 'node:test';
import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { SILENT_LOG } from '../../../runtime/base/logger.ts';
import { eventually } from '../../support/device.ts';
import { Peer } from '../../support/peer.ts';
import { propertyOptions } from '../../support/property.ts';
import { head, request, startProxy } from '../../support/proxy.ts';
import { FILTERED } from '../../support/scripted.ts';
import { closeAll, startRawServer } from '../../support/servers.ts';

afterEach(closeAll);

const mishap = fc.option(
  fc.record({ how: fc.constantFrom('end', 'resetAndDestroy'), at: fc.double({ min: 0, max: 1, noNaN: true }) }),
  { freq: 2, nil: undefined },
);
const exchange = fc.record({
  path: fc.constantFrom('plain', 'filtered', 'blocked'),
  upload: fc.constantFrom(0, 0, 1, 9000),
  download: fc.constantFrom(0, 1, 900, 9000, 30_000),
  chunked: fc.boolean(),
  server: fc.oneof(fc.constant(undefined), mishap),
});
const visit = fc.record({ exchanges: fc.array(exchange, { minLength: 1, maxLength: 5 }), client: mishap });

type Mishap = typeof mishap extends fc.Arbitrary<infer Value> ? Value : never;
type Exchange = (typeof exchange extends fc.Arbitrary<infer Value> ? Value : never) & { readonly id: number };

/** Every part of a body tells whose it is. */
const bodyOf = (id: number, repeats: number) => `<${id}>`.repeat(repeats);

/** Sends `text` in two parts, or with a mishap only the first. */
async function perform(socket: Socket, text: string, trouble: Mishap) {
  const cut = Math.floor(text.length * (trouble?.at ?? 0.5));
  socket.write(text.slice(0, cut));
  await nextTurn();
  if (trouble) socket[trouble.how]();
  else socket.write(text.slice(cut));
}

function responseTo({ id, path, download, chunked }: Exchange) {
  const body = bodyOf(id, download);
  const start = ['HTTP/1.1 200 OK', `Content-Type: text/${path === 'filtered' ? 'html' : 'plain'}`, `Id: ${id}`];
  if (!chunked) return head(...start, `Content-Length: ${body.length}`) + body;
  return `${head(...start, 'Transfer-Encoding: chunked')}${body && `${body.length.toString(16)}\r\n${body}\r\n`}0\r\n\r\n`;
}

async function readResponse(client: Peer) {
  const message = await client.readMessage();
  for (let more = /chunked/.test(message.head); more; ) {
    const size = Number.parseInt(await client.readThrough('\r\n'), 16);
    message.body += (await client.read(size + 2)).slice(0, size);
    more = size > 0;
  }
  return message;
}

test('whoever breaks off, each whole message reaches its own peer, and nothing stays open', async () => {
  const exchanges: Exchange[] = [];
  const wrongs: string[] = [];
  const serverSides = new Set<Peer>();
  const origin = await startRawServer(async (socket) => {
    const peer = new Peer(socket);
    const next = () => peer.readMessage().catch(() => undefined);
    serverSides.add(peer);
    for (let message = await next(); message; message = await next()) {
      const asked = exchanges[Number(/^\w+ \/(?:plain|filtered)\/(\d+) /.exec(message.head)?.[1])];
      if (!asked || message.body !== bodyOf(asked.id, asked.upload)) wrongs.push(`the server got ${message.head}`);
      else if (socket.writable) await perform(socket, responseTo(asked), asked.server);
    }
    socket.destroy();
    serverSides.delete(peer);
  });
  const log = { ...SILENT_LOG, error: (line: string) => line.startsWith('internal-error') && wrongs.push(line) };
  const actions = `${FILTERED.actions}\n{+block{No.}}\n/blocked`;
  const proxy = await startProxy({ ...FILTERED, actions, config: 'connection-sharing 1\nbuffer-limit 64' }, { log });

  function requestFor({ id, path, upload }: Exchange) {
    const [url, body] = [`http://${origin.authority}/${path}/${id}`, bodyOf(id, upload)];
    return body ? request('POST', url, `Content-Length: ${body.length}`) + body : request('GET', url);
  }

  async function play(planned: readonly Omit<Exchange, 'id'>[], trouble: Mishap) {
    const own = planned.map((plan, index) => ({ ...plan, id: exchanges.length + index }));
    exchanges.push(...own);
    const client = await Peer.connect(proxy.port);
    await perform(client.socket, own.map(requestFor).join(''), trouble);
    for (const { id, path, download, server, upload } of own) {
      const response = await readResponse(client).catch((error) => assert.ok(client.ending, error));
      if (response?.status === 200) {
        assert.ok(response.head.includes(`Id: ${id}\r`) && response.body === bodyOf(id, download), response.head);
      } else if (response?.status === 403) assert.equal(path, 'blocked');
      // An upload is not repeated if it meets a connection that an earlier mishap has just closed.
      else assert.ok(trouble || server || upload > 0, `no answer to ${id}, but ${response?.head}`);
      if (!response || response.head.includes('Connection: close')) break;
    }
    client.socket.destroy();
  }

  const crowd = fc.asyncProperty(fc.array(visit, { minLength: 1, maxLength: 8 }), async (visits) => {
    await Promise.all(visits.map(({ exchanges: planned, client }) => play(planned, client)));
    assert.deepEqual(wrongs, []);
  });
  await fc.assert(crowd, propertyOptions(60));
  await eventually(() => assert.equal(proxy.server.connections, 0));
  await proxy.server.close();
  await eventually(() => assert.equal(serverSides.size, 0));
});
