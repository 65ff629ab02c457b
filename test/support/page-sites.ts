// One loopback server that answers for every host, over HTTP and HTTPS, and a proxy in this process in front of it.
import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import type { RequestRecord } from '../../runtime/message/request-record.ts';
import { ProxyState } from '../../runtime/pipeline/exchange/proxy-state.ts';
import { KEEP_ALIVE, startProxy } from './proxy.ts';
import { rulesetOf } from './rules.ts';
import { startServer } from './servers.ts';
import { testAuthority } from './tls.ts';

/** A parent proxy that is itself every site. */
export async function startSites(handler: http.RequestListener) {
  const identity = await (await testAuthority()).identityOf('any.test');
  const secure = await startServer(https.createServer(identity, handler));
  const parent = http.createServer(handler).on('connect', (_, client: net.Socket) => {
    const site = net.connect(secure.port, '127.0.0.1', () => {
      client.write('HTTP/1.1 200 OK\r\n\r\n');
      client.pipe(site).pipe(client);
    });
    for (const [one, other] of [
      [client, site],
      [site, client],
    ]) {
      one.setNoDelay().on('error', () => other.destroy());
    }
  });
  return startServer(parent);
}

export function pageProject(parent: string, list: string, actions = '', config = '') {
  return {
    config: `${KEEP_ALIVE}forward / ${parent}\nblocklist list.txt\nactionsfile a.action\n${config}\n`,
    'list.txt': `[Adblock Plus 2.0]\n${list}\n`,
    'a.action': `{+https-inspection +ignore-certificate-errors}\n:443\n${actions}\n`,
  };
}

export async function startPageProxy(handler: http.RequestListener, list: string, actions = '', config = '') {
  const [sites, authority] = await Promise.all([startSites(handler), testAuthority()]);
  const records: RequestRecord[] = [];
  const state = new ProxyState();
  const observer = { requestEnded: records.push.bind(records) };
  const proxy = await startProxy({}, { caDirectory: authority.folder, observer, state });
  const useList = async (text: string) =>
    proxy.server.swap(await rulesetOf(pageProject(sites.authority, text, actions, config)));
  await useList(list);
  return { ...proxy, records, state, useList, authority };
}
