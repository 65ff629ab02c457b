import assert from 'node:assert/strict';
import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { SILENT_LOG } from '../../../runtime/base/logger.ts';
import { type Administered, startAdminServer } from '../../../runtime/service/admin/admin-server.ts';
import { head } from '../../support/proxy.ts';

test('the admin port drops a client that stalls, but not one that waits for a slow answer', async (t) => {
  const created = t.mock.method(http, 'createServer');
  /** It answers only after the connection has been silent for too long. */
  async function answer(request: http.IncomingMessage) {
    await Promise.all([text(request), once(request.socket.setTimeout(1), 'timeout')]);
    return { status: 200, body: 'done' };
  }
  await startAdminServer({ adminToken: 'secret' }, SILENT_LOG, {} as Administered, {
    defaultAddress: () => ({ host: '127.0.0.1', port: 0 }),
    start: async () => ({ answer, requestEnded() {} }),
  });
  const server = created.mock.calls[0].result as http.Server;
  t.after(() => server.close());
  function send(length: number) {
    const socket = net.connect((server.address() as net.AddressInfo).port, '127.0.0.1');
    socket.write(`${head('POST /slow HTTP/1.0', `Content-Length: ${length}`)}{}`);
    return text(socket);
  }
  assert.match(await send(2), /^HTTP\/1.1 200 .*done$/s);
  assert.equal(await send(3), '');
});
