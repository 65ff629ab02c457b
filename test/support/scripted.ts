import type { ProxyServerOptions } from '../../runtime/proxy/options.ts';
import { type ProxyRules, request, startProxy } from './proxy.ts';
import { startScriptedServer } from './servers.ts';

/** A proxy between a client and a server, both of which the test plays. */
export async function scripted(rules: ProxyRules = {}, options: Partial<ProxyServerOptions> = {}) {
  const origin = await startScriptedServer();
  const proxy = await startProxy(rules, options);
  const client = await proxy.connect();
  const url = (path = '/') => `http://${origin.authority}${path}`;

  /** Sends a request's head, and gives the server's end of a new connection once the head has come through. */
  async function begin(method = 'GET', ...headers: string[]) {
    client.send(request(method, method === 'CONNECT' ? origin.authority : url(), ...headers));
    const server = await origin.next();
    await (method === 'CONNECT' ? client : server).readHead();
    return server;
  }
  return { origin, proxy, client, url, begin };
}

/** Rules under which every text response is buffered and filtered. */
export const FILTERED = { actions: '{+filter{f}}\n/', filters: 'FILTER: f x\ns/cat/tiger/g' };
