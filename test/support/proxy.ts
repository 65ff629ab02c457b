import type { LookupFunction } from 'node:net';
import { SILENT_LOG } from '../../runtime/base/logger.ts';
import { ProxyState } from '../../runtime/pipeline/exchange/proxy-state.ts';
import type { ProxyServerOptions } from '../../runtime/proxy/options.ts';
import { createProxyServer } from '../../runtime/proxy/proxy-server.ts';
import { Peer } from './peer.ts';
import { rulesetOf } from './rules.ts';
import { closeLater } from './servers.ts';

export const KEEP_ALIVE = 'keep-alive-timeout 60\ndefault-server-timeout 60\ntolerate-pipelining 1\n';

export interface ProxyRules {
  /** Lines of the main config. They follow, and so overrule, those of `KEEP_ALIVE`. */
  readonly config?: string;
  readonly actions?: string;
  readonly filters?: string;
}

/** A resolver that knows just these names, and notes each that it is asked for. */
export function fakeDns(known: Record<string, string[]> = {}) {
  const asked: string[] = [];
  const lookup: LookupFunction = (name, _options, callback) => {
    asked.push(name);
    const found = known[name]?.map((address) => ({ address, family: address.includes(':') ? 6 : 4 }));
    setImmediate(() => (found ? callback(null, found) : callback(new Error('unknown name'), [])));
  };
  return { lookup, asked };
}

export function proxyRuleset({ config = '', actions = '', filters = '' }: ProxyRules) {
  return rulesetOf({ config: `${KEEP_ALIVE}${config}\n`, 'a.action': `${actions}\n`, 'a.filter': `${filters}\n` });
}

/** A proxy in this process, on a free port, until `closeAll`. It looks no name up in real DNS. */
export async function startProxy(
  rules: ProxyRules = {},
  options: Partial<ProxyServerOptions> = {},
  host = '127.0.0.1',
) {
  const defaults = { log: SILENT_LOG, state: new ProxyState(), lookup: fakeDns().lookup };
  const server = createProxyServer(await proxyRuleset(rules), { ...defaults, ...options });
  const [{ port }] = await server.listen([{ host, port: 0 }]);
  closeLater(() => server.close());

  async function connect(from?: Parameters<typeof Peer.connect>[1]) {
    const peer = await Peer.connect(port, from);
    closeLater(() =>
      peer.socket.destroyed || peer.socket.writableEnded ? peer.socket.destroy() : peer.socket.resetAndDestroy(),
    );
    return peer;
  }
  /** One request on a connection of its own. */
  const get = async (url: string, ...headers: string[]) =>
    (await connect()).send(request('GET', url, ...headers)).readMessage();
  return { server, port, connect, get };
}

/** The head of a request, with the Host that its URL implies. */
export function request(method: string, url: string, ...headers: string[]) {
  return head(`${method} ${url} HTTP/1.1`, `Host: ${url.split('/')[2] ?? url}`, ...headers);
}

export function head(...lines: string[]) {
  return `${lines.join('\r\n')}\r\n\r\n`;
}

/** A whole 200 response that no filter reads. */
export function ok(body: string, ...headers: string[]) {
  return head('HTTP/1.1 200 OK', 'Content-Type: text/plain', `Content-Length: ${body.length}`, ...headers) + body;
}
