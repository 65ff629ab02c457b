import assert from 'node:assert/strict';
import { afterEach, test } from 'node:test';
import fc from 'fast-check';
import { eventually } from '../../../support/device.ts';
import { startInspecting } from '../../../support/inspected.ts';
import { propertyOptions } from '../../../support/property.ts';
import { closeAll } from '../../../support/servers.ts';
import {
  data,
  END_STREAM,
  type FramePeer,
  frame,
  frameClient,
  goaway,
  headers,
  requestLines,
  reset,
  startFrameSite,
  TYPE,
  uint32,
} from './frames.ts';

afterEach(closeAll);

const STREAMS = [1, 3, 5];

/** What a peer may do to a stream, in any order and so often against the rules. */
const MOVES = {
  head: (id: number) => headers(id, [':status: 200', 'content-type: a/b']),
  page: (id: number) => headers(id, [':status: 200', 'content-type: text/html']),
  interim: (id: number) => headers(id, [':status: 103']),
  data: (id: number) => data(id, String(id).repeat(9000)),
  end: (id: number) => data(id, '.', END_STREAM),
  trailers: (id: number) => Buffer.concat([data(id, '.'), headers(id, ['x-sum: 1'], END_STREAM)]),
  cancel: (id: number) => reset(id, 8),
  refuse: (id: number) => reset(id, 7),
  stop: (id: number) => reset(id, 0),
  goaway: (id: number) => goaway(id),
  window: (id: number) => frame(TYPE.windowUpdate, 0, id, uint32(0)),
};
type Move = keyof typeof MOVES;

const moveOf = (side: 'client' | 'site', ...moves: Move[]) =>
  fc.record({
    side: fc.constant(side),
    move: fc.constantFrom(...moves),
    id: fc.constantFrom(...STREAMS),
    waits: fc.boolean(),
  });
const script = fc.array(
  fc.oneof(
    moveOf('client', 'data', 'data', 'end', 'trailers', 'cancel', 'stop', 'window'),
    moveOf('site', 'head', 'page', 'data', 'end', 'trailers'),
    moveOf('site', ...(Object.keys(MOVES) as Move[])),
  ),
  { minLength: 5, maxLength: 25, size: 'max' },
);

test('whatever both ends send, only whole bodies end in good order, and nothing stays open', async () => {
  const site = await startFrameSite();
  const proxy = await startInspecting({ actions: '{+filter{f}}\n/', filters: 'FILTER: f\ns/a/b/' });
  const property = fc.asyncProperty(script, async (steps) => {
    const client = await frameClient(proxy, site.name);
    client.send(...STREAMS.map((id) => headers(id, requestLines(site.name, 'POST'))));
    const peers: Record<string, FramePeer> = { client, site: await site.next() };
    for (const id of STREAMS) await peers.site.first(TYPE.headers, id);
    for (const { side, move, id, waits } of steps) {
      peers[side].send(MOVES[move](id));
      if (waits) await peers[side].ping();
    }
    await Promise.all([peers.site.ping(), client.ping()]);
    client.socket.destroy();
    await peers.site.closed;
    for (const id of STREAMS) {
      const whole = RegExp(`^${id}*\\.$`);
      if ((await peers.site.ending(id)) === 'complete') assert.match(peers.site.body(id), whole);
      const relayed = /^\d*\.?$/.test(client.body(id));
      if (relayed && (await client.ending(id)) === 'complete') assert.match(client.body(id), whole);
    }
    assert.equal(
      peers.site.frames.filter(({ type, flags }) => type === TYPE.headers && !(flags & END_STREAM)).length,
      3,
    );
  });
  await fc.assert(property, propertyOptions(40));
  await eventually(() => assert.equal(proxy.proxy.server.connections, 0));
  assert.deepEqual(
    proxy.errors.filter((line) => line.startsWith('internal-error')),
    [],
  );
});
