// Requests that a test drives step by step, at both ends and in either protocol.
import { on, once } from 'node:events';
import http from 'node:http';
import http2 from 'node:http2';
import type { Readable, Writable } from 'node:stream';
import { test as nodeTest } from 'node:test';
import { linesOf, type Protocol, type Question, type startInspecting, startSite } from '../../../support/inspected.ts';

/** Nearly every fault here shows as an event that never comes. */
export const test = (name: string, run: nodeTest.TestFn) => nodeTest(name, { timeout: 60_000 }, run);

interface Call {
  readonly upload: Writable;
  readonly response: Promise<{ status: number; body: Readable }>;
  /** The status of the first interim response. */
  readonly interim: Promise<number>;
  readonly trailers: () => string[];
  end(trailers?: Record<string, string>): void;
  cancel(): void;
}

const event = <Value>(emitter: NodeJS.EventEmitter, name: string, read: (...values: never[]) => Value) =>
  new Promise<Value>((resolve) => emitter.once(name, (...values) => resolve(read(...(values as never[])))));

export function callHttp2(session: http2.ClientHttp2Session, { path = '/', method = 'POST', headers }: Question = {}) {
  const hasBody = method !== 'GET';
  const stream = session.request({ ':path': path, ':method': method, ...headers }, { waitForTrailers: hasBody });
  let trailers: string[] = [];
  stream.on('error', () => {}).on('trailers', (_, __, raw) => (trailers = linesOf(raw)));
  return {
    upload: stream,
    response: event(stream, 'response', (head) => ({ status: head[':status'], body: stream })),
    interim: event(stream, 'headers', (head) => head[':status']),
    trailers: () => trailers,
    end: (fields = {}) => stream.once('wantTrailers', () => stream.sendTrailers(fields)).end(),
    cancel: () => stream.close(http2.constants.NGHTTP2_CANCEL),
  } satisfies Call;
}

/** A POST, unless `question` says otherwise, whose head is sent at once on a connection of its own. */
export async function call(
  proxy: Awaited<ReturnType<typeof startInspecting>>,
  protocol: Protocol,
  authority: string,
  question: Question = {},
): Promise<Call> {
  if (protocol === 'h2') return callHttp2(await proxy.session(authority), question);
  const socket = await proxy.secure(authority, { ALPNProtocols: [protocol] });
  const headers = { Host: authority, Connection: 'keep-alive', ...question.headers };
  const sent = http.request({ method: 'POST', ...question, headers, createConnection: () => socket });
  let received: http.IncomingMessage | undefined;
  sent.on('error', () => {}).flushHeaders();
  return {
    upload: sent,
    response: event(sent, 'response', (body: http.IncomingMessage) => {
      received = body.on('error', () => {});
      return { status: body.statusCode ?? 0, body };
    }),
    interim: event(sent, 'information', ({ statusCode }) => statusCode),
    trailers: () => linesOf(received?.rawTrailers ?? []),
    end(fields = {}) {
      sent.addTrailers(fields);
      sent.end();
    },
    cancel: () => socket.destroy(),
  };
}

/** A site whose part the test plays: `next()` gives its requests in the order in which they came. */
export async function startScriptedSite(protocol: Protocol | 'both', options?: http2.SecureServerOptions) {
  const site = await startSite(protocol, (request) => request.on('error', () => {}), options);
  const requests = on(site.server, 'request');
  async function next() {
    const [request, response]: [http2.Http2ServerRequest, http2.Http2ServerResponse] = (await requests.next()).value;
    return { request, response };
  }
  return Object.assign(site, { next });
}

/** The next chunk. The stream is left paused. */
export async function chunkOf(body: Readable) {
  const [chunk] = await once(
    body.resume().once('data', () => body.pause()),
    'data',
  );
  return String(chunk);
}

/** How many bytes come until the end. */
export async function lengthOf(body: Readable) {
  let length = 0;
  await once(body.on('data', (chunk) => (length += chunk.length)).resume(), 'end');
  return length;
}

export const closeOf = (emitter: NodeJS.EventEmitter) => new Promise((resolve) => emitter.once('close', resolve));

const BLOCK = Buffer.alloc(64 * 1024, 'x');

/** Writes `total` bytes as fast as `sink` takes them, and then calls `end`. */
export function pump(sink: Writable, total: number, end: () => void = () => sink.end()) {
  const progress = { sent: 0 };
  const write = (error?: Error | null) => {
    if (error) return;
    if (progress.sent >= total) return end();
    progress.sent += BLOCK.length;
    sink.write(BLOCK, write);
  };
  write();
  return progress;
}
