import type { Exchange } from '../exchange/exchange.ts';
import { bytesOf, type Html, html } from '../responses/html.ts';
import { BASE_STYLE, footer, HTML_TYPE, pageStart } from '../responses/layout.ts';
import type { Content } from '../responses/local-response.ts';

export interface PageRequest {
  readonly exchange: Exchange;
  /** The query's fields, decoded to byte strings. */
  readonly parameters: ReadonlyMap<string, string>;
  /** The request came from one of our own pages, or from the config's trusted referrer. */
  readonly trusted: boolean;
}

export type Page = (request: PageRequest) => Content;

export const STYLE = html`${BASE_STYLE}
nav,main{max-width:56rem;box-sizing:border-box}main{margin-top:0}
nav{display:flex;flex-wrap:wrap;gap:.25rem 1.25rem;align-items:baseline;margin:.5rem auto 1rem;padding:0 2rem}
nav a{color:var(--soft);text-decoration:none}nav a:hover{color:var(--accent)}
nav a:first-child{margin-right:auto;color:var(--accent);font-size:1.25rem;font-weight:700}
h2{margin:1.75rem 0 .5rem;font-size:1.1rem}dt{margin-top:.75rem;font-weight:600}dd{margin:0;color:var(--soft)}
table{width:100%;border-collapse:collapse}th{color:var(--soft);font-size:.875rem;font-weight:400;text-align:left}
td,th{padding:.4rem 1rem .4rem 0;vertical-align:baseline}td{border-top:1px solid var(--line)}
td.buttons{padding-right:0;text-align:right}td.place{white-space:nowrap}
pre,.lines{padding:.75rem 1rem;background:var(--page);border:0;border-radius:8px;font:.875rem/1.6 ui-monospace,monospace}
pre{margin:0;white-space:pre-wrap}.lines a{text-decoration:none}.lines div>br:first-child{display:none}
details{margin-top:.5rem;color:var(--soft)}details a{color:inherit}summary{cursor:pointer}
form{display:flex;gap:.5rem;margin:1rem 0}
input,button{padding:.5rem .75rem;border:1px solid var(--line);border-radius:8px;font:inherit}
input{flex:1;min-width:0;background:var(--page);color:inherit}
button{background:var(--accent);border:0;color:var(--card);font-weight:600;cursor:pointer}`;

/** No script runs on these pages, and no other site may frame them to steal a click. */
const POLICY =
  "Content-Security-Policy: default-src 'none'; style-src 'unsafe-inline'; img-src 'self'; frame-ancestors 'none'";

/** A page with the menu around it. */
export function framed(exchange: Exchange, title: string, content: Html, status = 200, reason = 'OK'): Content {
  const { settings } = exchange.environment.ruleset;
  const page = html`${pageStart(`${title} · Privet`, STYLE, '/favicon.ico')}<nav><a href="/">Privet</a>
<a href="/show-status">Status</a>
<a href="/show-url-info">Look up a URL</a>
<a href="/show-request">Your request</a>
${settings.clientTags.length > 0 && html`<a href="/client-tags">Your tags</a>`}
${settings['enable-remote-toggle'] && html`<a href="/toggle">Toggle</a>`}
</nav><main><h1>${title}</h1>
${content}
</main>${footer(settings)}`;
  return { status, reason, type: HTML_TYPE, body: bytesOf(page), headers: [POLICY] };
}

export function forbidden(exchange: Exchange, title: string, content: Html): Content {
  return framed(exchange, title, content, 403, 'Request not trusted or feature disabled');
}

export function notFound(exchange: Exchange): Content {
  const content = html`<p>The proxy has no page of this name. The <a href="/">front page</a> lists those it has.</p>`;
  return framed(exchange, 'No such page', content, 404, 'Privoxy configuration page not found');
}
