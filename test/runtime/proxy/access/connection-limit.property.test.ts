import assert from 'node:assert/strict';
import { Socket } from 'node:net';
import { test } from 'node:test';
import fc from 'fast-check';
import { ConnectionLimit, type Slot } from '../../../../runtime/proxy/access/connection-limit.ts';
import { propertyOptions } from '../../../support/property.ts';

function limitOf(descriptors: number) {
  const limit = new ConnectionLimit(descriptors);
  const open = new Set<{ client: string; idle: boolean; slot?: Slot; destroy(): void }>();
  const connect = (client: string, idle = true) => {
    const connection = {
      client,
      idle,
      slot: undefined as Slot | undefined,
      destroy() {
        open.delete(connection);
        connection.slot?.release();
      },
    };
    connection.slot = limit.admit(client, connection);
    if (connection.slot) open.add(connection);
    return connection.slot;
  };
  const flood = (client: string) => {
    let count = 0;
    while (connect(client)) count++;
    return count;
  };
  return { open, connect, flood };
}

test('one client gets four fifths, and the next still gets in', () => {
  const { open, flood } = limitOf(1000);
  assert.equal(flood('a'), 400);
  assert.ok(flood('b') >= 80);
  assert.ok(open.size <= 500);
});

test('when all is taken, the heaviest client loses an idle connection to a newcomer', () => {
  const { open, connect, flood } = limitOf(100);
  connect('a', false);
  for (const client of 'abcdef') flood(client);
  const held = (client: string) => [...open].filter((connection) => connection.client === client);
  for (const client of 'uvwxyz') assert.ok(connect(client));
  assert.equal(open.size, 50);
  assert.equal(held('a').filter(({ idle }) => !idle).length, 1);
  assert.equal(connect('a'), undefined);
});

test('sockets to servers count until they close, and the first of a connection is never refused', () => {
  const { connect, flood } = limitOf(100);
  const [greedy, modest] = [connect('a'), connect('a')];
  const sockets = [];
  for (let socket = new Socket(); greedy?.addServerSocket(socket); socket = new Socket()) sockets.push(socket);
  assert.equal(sockets.length, 77);
  assert.ok(modest?.addServerSocket(new Socket()));
  greedy?.release();
  assert.ok(flood('a') <= 1);
  for (const socket of sockets) socket.destroy();
  greedy?.release();
  assert.ok(flood('a') >= 38);
});

test('in any order of events the bound holds, and all is given back', () => {
  const events = fc.array(fc.tuple(fc.constantFrom(...'aaaabbcde'), fc.nat(4)), { size: 'large' });
  fc.assert(
    fc.property(events, (list) => {
      const { open, connect, flood } = limitOf(40);
      for (const [client, action] of list) {
        if (action > 0) connect(client, action > 2);
        else [...open].find((connection) => connection.client === client)?.destroy();
        assert.ok(open.size <= 20);
      }
      for (const connection of open) connection.destroy();
      assert.equal(flood('z'), 16);
    }),
    propertyOptions(),
  );
});
