import type http from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import puppeteer, { type Page } from 'puppeteer-core';
import { CHROMIUM, trustFlag } from '../../support/chromium.ts';
import { closeLater } from '../../support/servers.ts';

/** Each case has a site of its own, for which `SITE` stands in its texts. */
export interface PageCase {
  readonly rules: string;
  readonly page: string | Buffer;
  readonly headers?: http.OutgoingHttpHeaders;
  /** By path. Any other path is answered with its own URL. */
  readonly files?: Record<string, string | http.RequestListener>;
  /** An expression for the page. Without one it is the ids of the elements that are not shown. */
  readonly observe?: string;
  readonly expected: unknown;
  readonly reload?: boolean;
}

export type PageCases = Record<string, PageCase>;

export const html = (body: string, head = '') => `<!doctype html><html><head>${head}</head><body>${body}</body></html>`;

export const HIDDEN = `[...document.querySelectorAll('body [id]')].filter((e) => !e.checkVisibility()).map((e) => e.id).join(' ')`;

export const siteOf = (index: number) => `case${index}.test`;

export function layOut(cases: readonly PageCase[]) {
  const fill = (text: string, index: number) =>
    text.replaceAll('SITE', siteOf(index)).replaceAll('ENTITY', `case${index}.*`);
  const handler: http.RequestListener = (request, response) => {
    const index = Number(/case(\d+)\.test/.exec(request.headers.host ?? '')?.[1]);
    const { page, headers, files } = cases[index] ?? {};
    const path = request.url?.replace(/^http:\/\/[^/]+/, '') ?? '';
    const body = files?.[path] ?? (path === '/' ? page : undefined);
    if (typeof body === 'function') return body(request, response);
    const type = path.endsWith('.js') ? 'text/javascript' : body ? 'text/html' : 'text/plain';
    response.writeHead(200, { 'content-type': type, ...(path === '/' && headers) });
    response.end(typeof body === 'string' ? fill(body, index) : (body ?? path));
  };
  return { list: cases.map(({ rules }, index) => fill(rules, index)).join('\n'), handler };
}

/** What the page shows once that is as expected, or else after all the tries. */
export async function observed(tab: Page, { observe = HIDDEN, expected }: PageCase, tries = 400) {
  for (let tried = 1; ; tried++) {
    const text = await tab
      .evaluate(`(async () => JSON.stringify(await (${observe})))()`)
      .catch((error) => JSON.stringify(error.message));
    const value = JSON.parse((text as string | undefined) ?? 'null');
    if (tried === tries || isDeepStrictEqual(value, expected)) return value;
    await sleep(25);
  }
}

/** Chromium that reaches nothing but the proxy. It trusts the proxy's CA, and so caches what comes through it. */
export async function launchChromium(proxyPort: number, caCertificate?: string) {
  const browser = await puppeteer.launch({
    executablePath: CHROMIUM,
    args: [
      `--proxy-server=127.0.0.1:${proxyPort}`,
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
      '--disable-quic',
      '--disable-component-update',
      '--disable-features=BackForwardCache,HttpsUpgrades,HttpsFirstBalancedModeAutoEnable',
      ...(caCertificate ? [trustFlag(caCertificate)] : []),
      ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
    ],
  });
  closeLater(() => browser.close());
  return browser;
}
