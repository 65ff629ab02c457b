import { displayText } from '../../base/byte-string.ts';
import type { Settings } from '../../engine/settings/settings.ts';
import type { Target } from '../../message/target.ts';
import { bytesOf, type Html, html, linkTo } from './html.ts';

export const HTML_TYPE = 'text/html; charset=utf-8';

/** Where the built-in pages are. Every client of the proxy can reach this name. */
export const HOME = 'http://p.p/';

/** It is sent with every block page, so it is kept small. */
export const BASE_STYLE = html`:root{color-scheme:light dark;--ink:#1c2620;--soft:#59665e;--page:#f5f7f4;--card:#fff;--line:#d9e0da;--accent:#22703f}
@media(prefers-color-scheme:dark){:root{--ink:#e3eae4;--soft:#9aa99f;--page:#131815;--card:#1c231f;--line:#313c35;--accent:#7ccf98}}
body{margin:0;padding:1rem;background:var(--page);color:var(--ink);font:16px/1.5 system-ui,sans-serif;overflow-wrap:anywhere}
main{max-width:40rem;margin:8vh auto 0;padding:1.5rem 2rem;background:var(--card);border:1px solid var(--line);border-radius:12px}
h1{margin:0;font-size:1.5rem}a{color:var(--accent)}code,pre{font:.875rem/1.5 ui-monospace,monospace}
footer{margin:1rem;text-align:center;font-size:.875rem}footer,small{color:var(--soft)}`;

/** The start of every page. The empty icon keeps a browser from asking a blocked site for one. */
export function pageStart(title: string, style: Html, icon = 'data:,'): Html {
  return html`<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>${title}</title><link rel="icon" href="${icon}"><style>${style}</style>
`;
}

/** Most of a block page is the same for every request. */
const noticeStarts = new Map<string, string>();

/** A page that stands in for the one that was asked for, as a byte string. `title` is one of our own few. */
export function noticePage(title: string, content: Html, settings?: Settings): string {
  let start = noticeStarts.get(title);
  if (start === undefined) {
    start = bytesOf(html`${pageStart(title, BASE_STYLE)}<main><h1>${title}</h1>\n`);
    noticeStarts.set(title, start);
  }
  return start + bytesOf(html`${content}\n</main>${footer(settings)}`);
}

export function footer(settings: Settings | undefined): Html {
  const { hostname, 'admin-address': admin, 'proxy-info-url': info } = settings ?? {};
  const host = hostname !== undefined && ` on ${displayText(hostname)}`;
  const mail = admin !== undefined && html` &middot; <a href="mailto:${displayText(admin)}">${displayText(admin)}</a>`;
  const about = info !== undefined && html` &middot; ${linkTo(info)}`;
  return html`<footer><a href="${HOME}">Privet</a>${host}${mail}${about}</footer>
`;
}

/** A URL without the user and password that it may have come with, as a byte string. */
export function urlWithoutCredentials({ scheme, authority, path }: Target): string {
  return `${scheme}://${authority}${path}`;
}

export function shownUrl(target: Target): Html {
  return html`<p><code>${displayText(urlWithoutCredentials(target))}</code></p>`;
}
