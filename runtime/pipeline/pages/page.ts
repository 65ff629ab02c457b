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
pre{margin:0;white-space:pre-wrap}.lines a{text-decoration-color:var(--line)}.lines div>br:first-child{display:none}
details{margin-top:.5rem;color:var(--soft)}details a{color:inherit}summary{cursor:pointer}
form,.fields{display:flex;flex-wrap:wrap;gap:.5rem}form{margin:1rem 0}.fields{width:100%}
label{display:grid;flex:1 1 10rem;color:var(--soft);font-size:.875rem}label:first-child{flex:3 1 14rem}
input,select,button{padding:.5rem .75rem;border:1px solid var(--line);border-radius:8px;font:inherit}
input,select{flex:1;min-width:0;background:var(--page);color:var(--ink)}
button{background:var(--accent);border:0;color:var(--card);font-weight:600;cursor:pointer}
.note{padding:.75rem 1rem;border-left:4px solid var(--accent);border-radius:4px;background:var(--page)}.warning{border-color:#d9822b}
.stacks td{width:35%}.stacks td.place{width:auto}td.buttons a{white-space:nowrap}
@media(max-width:40rem){body{padding:.5rem}main{padding:1rem}nav{padding:0 1rem;gap:.25rem 1rem}nav a:first-child{width:100%}
.stacks tr{display:block;padding:.5rem 0;border-top:1px solid var(--line)}.stacks tr:has(th){display:none}
.stacks td{display:block;width:auto;padding:.1rem 0;border:0;text-align:left}.stacks td.place{white-space:normal;color:var(--soft)}}`;

/** A stylesheet that loads only in a browser that trusts the proxy's CA. */
export const TRUST_PROBE_URL = 'https://p.p/ca-trusted.css';

/** No script runs on these pages, and no other site may frame them for clickjacking. */
const POLICY = `Content-Security-Policy: default-src 'none'; style-src 'unsafe-inline' ${TRUST_PROBE_URL}; img-src 'self'; frame-ancestors 'none'`;

export function pageWithMenu(exchange: Exchange, title: string, content: Html, status = 200, reason = 'OK'): Content {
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
  return pageWithMenu(exchange, title, content, 403, 'Request not trusted or feature disabled');
}

export function notFound(exchange: Exchange): Content {
  const content = html`<p>The proxy has no page of this name. The <a href="/">front page</a> lists those it has.</p>`;
  return pageWithMenu(exchange, 'No such page', content, 404, 'Privoxy configuration page not found');
}
