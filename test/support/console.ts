// `privet run` with its console, in a folder whose config forwards every request to a loopback server.
import fs from 'node:fs';
import path from 'node:path';
import { get, startRun, WITH_ADMIN } from './device.ts';
import { startHttpOrigin } from './servers.ts';
import { type Files, tempFolder } from './temp-folder.ts';

export const TOKEN = 'open-sesame';
export const SHOP = 'http://www.shop.test/cart';
export const SCRIPT = 'http://tags.test/a.js?v=1';

const FILES = {
  'first.action': '{+block{Banner.}}\nbanners.test\n',
  'list.txt': '[Adblock Plus 2.0]\n||tags.test^$third-party\n||ads.test^\n',
  'user.action': '# Mine\n',
};

export async function startConsole(files: Files = {}, { config = '', args = [] as string[] } = {}) {
  const origin = await startHttpOrigin((_, response) => response.end('from the site'));
  const named = 'actionsfile first.action\nblocklist list.txt\nactionsfile user.action';
  const folder = tempFolder({ config: `forward / ${origin.authority}\n${named}\n${config}\n`, ...FILES, ...files });
  const proxy = await startRun([folder, ...WITH_ADMIN, ...args], { env: { PRIVET_ADMIN_TOKEN: TOKEN } });
  const [, url] = await proxy.logs(/The console is at (\S+)/);
  const pathOf = (name: string) => path.join(folder, name);

  /** Gives the JSON of a success, and the text of a refusal. */
  async function call(name: string, fields: unknown = {}, headers: Record<string, string> = {}) {
    const response = await fetch(`${url}api/${name}`, {
      method: 'POST',
      headers: { authorization: `Bearer ${TOKEN}`, ...headers },
      body: JSON.stringify(fields),
    });
    const text = await response.text();
    return { status: response.status, body: response.ok ? JSON.parse(text) : text };
  }

  /** The status of a request through the proxy. */
  async function ask(target: string, page?: string, headers = {}, localAddress?: string) {
    return (await get(proxy.port, target, { localAddress, headers: { ...(page && { referer: page }), ...headers } }))
      .status;
  }

  return { proxy, url, call, ask, pathOf, read: (name: string) => fs.readFileSync(pathOf(name), 'utf8') };
}
