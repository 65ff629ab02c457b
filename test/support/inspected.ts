// Sites that speak TLS, and clients that reach them through an inspecting proxy, in HTTP/1.1 or HTTP/2.
import { once } from 'node:events';
import http from 'node:http';
import http2 from 'node:http2';
import https from 'node:https';
import tls from 'node:tls';
import { SILENT_LOG } from '../../runtime/base/logger.ts';
import type { RequestRecord } from '../../runtime/message/request-record.ts';
import type { ProxyServerOptions } from '../../runtime/proxy/options.ts';
import { fakeDns, type ProxyRules, request, startProxy } from './proxy.ts';
import { closeLater, startServer } from './servers.ts';
import { testAuthority } from './tls.ts';

export const [ours, web] = [await testAuthority(), await testAuthority()];
export const identity = await web.identityOf('site.test');

export type Protocol = 'http/1.1' | 'h2';
export const PAIRINGS = (['http/1.1', 'h2'] as const).flatMap((client) =>
  (['http/1.1', 'h2'] as const).map((site) => ({ client, site, name: `${client} to ${site}` })),
);

/** A site that speaks only `protocol`, or both. The handler is given Node's compatible request and response. */
export async function startSite(protocol: Protocol | 'both', handler?, options: http2.SecureServerOptions = {}) {
  const server =
    protocol === 'http/1.1'
      ? https.createServer({ ...identity, ...options }, handler)
      : http2.createSecureServer({ ...identity, allowHTTP1: protocol === 'both', ...options }, handler);
  const listening = await startServer(server.on('sessionError', () => {}));
  return Object.assign(listening, { server, name: `site.test:${listening.port}` });
}

interface Answer {
  status: number;
  /** In lower case, as `name: value`. */
  lines: string[];
  trailers: string[];
  interim: string[];
  body: string;
  complete: boolean;
}

export interface Question {
  path?: string;
  method?: string;
  headers?: Record<string, string | string[]>;
  body?: string;
}

export const linesOf = (raw: readonly string[]) =>
  raw.flatMap((name, at) => (at % 2 || name[0] === ':' ? [] : `${name.toLowerCase()}: ${raw[at + 1]}`));
const noAnswer = (): Answer => ({ status: 0, lines: [], trailers: [], interim: [], body: '', complete: false });

export function askHttp2(
  session: http2.ClientHttp2Session,
  { path = '/', method = 'GET', headers, body }: Question = {},
) {
  const length = body === undefined ? {} : { 'content-length': body.length };
  const stream = session.request(
    { ':path': path, ':method': method, ...headers, ...length },
    { endStream: body === undefined },
  );
  const answer = noAnswer();
  stream.on('headers', (_, __, raw) => answer.interim.push(...linesOf(raw)));
  stream.on('response', (head, _, raw) => Object.assign(answer, { status: head[':status'], lines: linesOf(raw) }));
  stream.on('trailers', (_, __, raw) => answer.trailers.push(...linesOf(raw)));
  stream.setEncoding('latin1').on('data', (text) => (answer.body += text));
  stream.on('error', () => {}).end(body);
  return new Promise<Answer>((resolve) =>
    stream.on('close', () => resolve({ ...answer, complete: stream.rstCode === 0 })),
  );
}

function askHttp1(socket: tls.TLSSocket, host: string, { path, method, headers, body }: Question = {}) {
  const sent = http.request({
    createConnection: () => socket,
    path,
    method,
    headers: { Host: host, Connection: 'keep-alive', ...headers },
  });
  const answer = noAnswer();
  return new Promise<Answer>((resolve) => {
    sent.on('information', ({ rawHeaders }) => answer.interim.push(...linesOf(rawHeaders)));
    sent.on('error', () => answer.status || resolve(answer)).end(body);
    sent.on('response', (response) => {
      Object.assign(answer, { status: response.statusCode, lines: linesOf(response.rawHeaders) });
      response.setEncoding('latin1').on('data', (text) => (answer.body += text));
      response
        .on('error', () => {})
        .on('close', () =>
          resolve({ ...answer, trailers: linesOf(response.rawTrailers), complete: response.complete }),
        );
    });
  });
}

/** A proxy that inspects everything. It notes its records, and its lines of the topic `error` and its alerts. */
export async function startInspecting(
  { config = '', actions = '', filters }: ProxyRules = {},
  options: Partial<ProxyServerOptions> = {},
) {
  const errors: string[] = [];
  const alerts: string[] = [];
  const records: RequestRecord[] = [];
  const proxy = await startProxy(
    {
      config: `trusted-cas-file ${web.certificateFile}\n${config}`,
      actions: `{+https-inspection}\n/\n${actions}`,
      filters,
    },
    {
      caDirectory: ours.folder,
      lookup: fakeDns({ 'site.test': ['127.0.0.1'], 'other.test': ['127.0.0.1'] }).lookup,
      log: { ...SILENT_LOG, error: (line) => errors.push(line), alert: (line) => alerts.push(line) },
      observer: { requestEnded: (record) => records.push(record) },
      ...options,
    },
  );

  async function secure(authority: string, more: tls.ConnectionOptions = {}, ...headers: string[]) {
    const client = await proxy.connect();
    await client.send(request('CONNECT', authority, ...headers)).readHead();
    const socket = tls.connect({
      socket: client.socket,
      host: authority.replace(/^\[|\]?:\d+$/g, ''),
      ca: ours.certificate,
      ...more,
    });
    // Node never releases a TCP socket that is destroyed while the TLS socket on top of it is closing.
    const closed = new Promise((resolve) => socket.once('close', resolve));
    closeLater(() => socket.destroy() && closed);
    await once(socket, 'secureConnect');
    // The socket beneath allows half-open connections, which a browser's does not.
    return socket.on('error', () => {}).on('end', () => socket.destroy());
  }

  async function session(authority: string, settings?: http2.Settings) {
    const socket = await secure(authority, { ALPNProtocols: ['h2', 'http/1.1'] });
    const opened = http2.connect(`https://${authority}`, {
      createConnection: () => socket,
      settings,
      maxSendHeaderBlockLength: 2 ** 20,
    });
    closeLater(() => opened.destroy());
    return opened.on('error', () => {});
  }

  /** One request on a connection of its own. */
  async function ask(protocol: Protocol, authority: string, question?: Question) {
    if (protocol === 'h2') return askHttp2(await session(authority), question);
    return askHttp1(await secure(authority, { ALPNProtocols: ['http/1.1'] }), authority, question);
  }
  return { proxy, errors, alerts, records, secure, session, ask };
}
