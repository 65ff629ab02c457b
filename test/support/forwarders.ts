// Forwarders that lead every destination to one port on loopback, and note what they were asked for.
import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { startRawServer, startServer } from './servers.ts';

function relay(client: NodeJS.ReadWriteStream, port: number) {
  client.pipe(net.connect(port, '127.0.0.1').on('error', () => client.end())).pipe(client);
}

export async function startParentProxy(port: number) {
  const asked: string[] = [];
  const note = ({ method, url, headers }: http.IncomingMessage) =>
    asked.push(`${method} ${url} ${headers['proxy-authorization'] ?? ''}`.trim());
  const server = http.createServer((request, response) => {
    note(request);
    const { pathname, search } = new URL(request.url ?? '');
    http.get({ host: '127.0.0.1', port, path: pathname + search, headers: request.headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode ?? 502, answer.headers)),
    );
  });
  server.on('connect', (request, client) => {
    note(request);
    client.write('HTTP/1.1 200 OK\r\n\r\n');
    relay(client, port);
  });
  return Object.assign(await startServer(server), { asked });
}

/** Takes names only, so that a test fails if its client has looked one up. */
export async function startSocks5Server(port: number) {
  const asked: string[] = [];
  const server = await startRawServer(async (client) => {
    await once(client, 'data');
    client.write(Buffer.of(5, 0));
    const [request] = await once(client, 'data');
    asked.push(
      request[3] === 3 ? `${request.subarray(5, -2)}:${request.readUInt16BE(request.length - 2)}` : 'an address',
    );
    client.write(Buffer.of(5, 0, 0, 1, 0, 0, 0, 0, 0, 0));
    relay(client, port);
  });
  return Object.assign(server, { asked });
}
