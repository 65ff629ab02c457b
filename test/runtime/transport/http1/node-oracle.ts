// What node:http makes of a stream of bytes, fed to it without a socket.
import http from 'node:http';
import type { Socket } from 'node:net';
import { Duplex } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';

interface OracleMessage {
  /** The target of a request, or the status of a response. */
  readonly start: string;
  readonly body: string;
}

const pipe = () => new Duplex({ read() {}, write: (_chunk, _encoding, done) => done() }).on('error', () => {});

async function feed(stream: Duplex, pieces: readonly string[]) {
  for (const piece of pieces) {
    await nextTurn();
    stream.push(piece, 'latin1');
  }
  await nextTurn();
}

function collect(message: http.IncomingMessage, start: string, into: OracleMessage[]) {
  let body = '';
  message.on('error', () => {});
  message.on('data', (data) => {
    body += data.toString('latin1');
  });
  message.on('end', () => message.complete && into.push({ start, body }));
}

/** The requests that it reads to their end. */
export async function nodeRequests(pieces: readonly string[]) {
  const messages: OracleMessage[] = [];
  const server = http.createServer({ requireHostHeader: false }, (request) =>
    collect(request, request.url ?? '', messages),
  );
  const stream = pipe();
  server.on('clientError', () => {}).emit('connection', stream);
  await feed(stream, pieces);
  stream.destroy();
  return messages;
}

/** The response to one GET, if it reads one to its end. */
export async function nodeResponse(pieces: readonly string[]): Promise<OracleMessage | undefined> {
  const messages: OracleMessage[] = [];
  const stream = pipe();
  http
    .get({ createConnection: () => stream as Socket }, (response) =>
      collect(response, String(response.statusCode), messages),
    )
    .on('error', () => {});
  await feed(stream, pieces);
  stream.push(null);
  await nextTurn();
  stream.destroy();
  return messages[0];
}
