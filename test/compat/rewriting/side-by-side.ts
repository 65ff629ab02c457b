// Sends the same traffic through Privoxy and through Privet, and compares what the server and the client receive.
import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import { SILENT_LOG } from '../../../runtime/base/logger.ts';
import { ProxyState } from '../../../runtime/pipeline/exchange/proxy-state.ts';
import { createProxyServer } from '../../../runtime/proxy/proxy-server.ts';
import { Peer } from '../../support/peer.ts';
import { startPrivoxy } from '../../support/privoxy.ts';
import { fakeDns, head } from '../../support/proxy.ts';
import { filesOf, type Rules } from '../../support/rewriting.ts';
import { rulesetOf } from '../../support/rules.ts';
import { closeAll, closeLater, startRawServer } from '../../support/servers.ts';

export interface Traffic {
  /** The request line; by default a GET of http://a.test/. */
  readonly line?: string;
  readonly send?: readonly string[];
  readonly upload?: string;
  readonly status?: string;
  readonly reply?: readonly string[];
  readonly body?: string;
}

const SERVER_MARK = 'X-From-Server: yes';
const DATE = /\w{3}, \d\d[ -]\w{3}[ -]\d{4} \d\d:\d\d:\d\d GMT/g;
const TEN_MINUTES = 600_000;

/** The server that stands in for every site. It notes the request, and gives the reply that the traffic names. */
async function startOrigin() {
  const state = { traffic: {} as Traffic, request: 'nothing' };
  const { authority } = await startRawServer(async (socket) => {
    const peer = new Peer(socket);
    const message = await peer.readMessage().catch(() => undefined);
    if (!message) return;
    state.request = message.head + message.body;
    const { status = 'HTTP/1.1 200 OK', reply = [], body = '' } = state.traffic;
    const sent = /^HEAD/i.test(message.head) ? '' : body;
    peer.end(head(status, SERVER_MARK, ...reply, `Content-Length: ${body.length}`) + sent);
  });
  return Object.assign(state, { authority });
}

async function startPrivet(files: Record<string, string>) {
  const options = { log: SILENT_LOG, state: new ProxyState(), lookup: fakeDns().lookup, allowExternalFilters: true };
  const server = createProxyServer(await rulesetOf(files), options);
  closeLater(() => server.close());
  return (await server.listen([{ host: '127.0.0.1', port: 0 }]))[0];
}

export async function compareWithPrivoxy(rules: Rules, traffic: readonly Traffic[]) {
  try {
    const origin = await startOrigin();
    const files = filesOf({ ...rules, config: `forward / ${origin.authority}\n${rules.config ?? ''}` });
    const privoxy = await startPrivoxy(files);
    closeLater(privoxy.stop);
    const privet = await startPrivet(files);

    const through = async (port: number, each: Traffic) => {
      Object.assign(origin, { traffic: each, request: 'nothing' });
      const response = await exchange(port, each);
      return { server: withoutClock(origin.request), client: withoutClock(response) };
    };
    const [expected, actual] = [[] as unknown[], [] as unknown[]];
    for (const each of traffic) {
      expected.push(await through(privoxy.port, each));
      actual.push(await through(privet.port, each));
    }
    const differ = (_: unknown, index: number) => !isDeepStrictEqual(actual[index], expected[index]);
    assert.deepEqual(actual.filter(differ), expected.filter(differ));
  } finally {
    await closeAll();
  }
}

async function exchange(port: number, { line = 'GET http://a.test/ HTTP/1.1', send = [], upload }: Traffic) {
  const peer = await Peer.connect(port);
  closeLater(() => peer.socket.destroy());
  const length = upload === undefined ? [] : [`Content-Length: ${upload.length}`];
  const received = await peer.send(head(line, ...send, ...length) + (upload ?? '')).readHead();
  const stated = /^content-length: (\d+)/im.exec(received)?.[1];
  const hasBody = !/^HEAD/i.test(line) && !/^\S+ [23]04/.test(received);
  const body = hasBody ? await (stated === undefined ? peer.readToEnd() : peer.read(Number(stated))) : '';
  return received.includes(SERVER_MARK) ? withoutEmptyPromise(received) + body : withoutWording(received, body);
}

/** Privoxy may offer to keep a connection in the very response that closes it. */
function withoutEmptyPromise(received: string) {
  return received.includes('\nConnection: close') ? received.replace('Proxy-Connection: keep-alive\r\n', '') : received;
}

/** A response of the proxy's own is in other words and pictures, and its headers are in another order. */
function withoutWording(received: string, body: string) {
  const [status, ...lines] = received.replace('; charset=utf-8', '').trimEnd().split('\r\n');
  const headers = lines.filter((line) => !line.startsWith('Content-Length')).sort();
  return head(status, ...headers) + (body.length > 1 ? 'a page' : body);
}

/** The two proxies do not answer in the same second. */
function withoutClock(message: string) {
  const lines = message.replace(DATE, (date) => {
    const steps = Math.round((Date.parse(date) - Date.now()) / TEN_MINUTES);
    return Math.abs(steps) < 100 ? `in ${steps * 10} minutes` : date;
  });
  return lines.split('\r\n');
}
