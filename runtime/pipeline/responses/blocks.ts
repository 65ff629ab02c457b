import { displayText } from '../../base/byte-string.ts';
import type { TrustRule } from '../../engine/settings/settings.ts';
import { encodeUnsafe } from '../../message/percent-encoding.ts';
import { isMethod } from '../exchange/destination.ts';
import { enablingRule } from '../exchange/enabling-rule.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { FORCE_PREFIX } from '../exchange/force.ts';
import { type Html, html, linkTo } from './html.ts';
import { imageFor } from './images.ts';
import { HTML_TYPE, noticePage, shownUrl } from './layout.ts';
import { type Content, type LocalResponse, localResponse } from './local-response.ts';
import { seeWhyUrl } from './see-why.ts';

/** Scripts and log analysers know a block by these words. */
const REASON = 'Request blocked by Privoxy';

/** An image beats an empty document, which beats the page. `editPage` adapts the page to a frame. */
export function blockResponse(exchange: Exchange, editPage?: (html: string) => string): LocalResponse {
  const content = standIn(exchange);
  if (content) return localResponse(exchange, 'blocked', content);
  const page = blockPage(exchange);
  return localResponse(exchange, 'blocked', editPage ? { ...page, body: editPage(page.body) } : page);
}

export function refusedConnectResponse(exchange: Exchange): LocalResponse {
  const { target, actions } = exchange;
  const reason = actions.lastBlockReason !== undefined && html`<p>${displayText(actions.lastBlockReason)}</p>`;
  const content = html`<p><code>${displayText(target.authority)}</code></p>${reason}
<p>The action limit-connect allows tunnels to these ports only: <code>${displayText(actions.on['limit-connect'] ?? '')}</code></p>`;
  return localResponse(exchange, 'blocked', standIn(exchange) ?? refusal(exchange, 'This port is blocked', content));
}

export function untrustedResponse(exchange: Exchange, rules: readonly TrustRule[]): LocalResponse {
  const referrers = rules.filter(({ kind }) => kind === 'referrer');
  const { trustInfoUrls } = exchange.environment.ruleset.settings;
  const trustedReferrers =
    referrers.length > 0 &&
    html`<p>So are the sites that these link to:</p>
<ul>${referrers.map(({ text }) => html`<li><code>${displayText(text)}</code>`)}</ul>`;
  const content = html`${shownUrl(exchange.target)}
<p>Only the sites in this proxy's trust file are let through.</p>${trustedReferrers}
${trustInfoUrls.map((url) => html`<p>More about this: ${linkTo(url)}</p>`)}<p>${forceLink(exchange)}</p>`;
  return localResponse(exchange, 'blocked', refusal(exchange, 'This site is not trusted', content));
}

function standIn({ actions, environment, received }: Exchange): Content | undefined {
  const blocker = actions.on['set-image-blocker'];
  if (actions.on['handle-as-image'] && blocker !== undefined) return imageFor(blocker, 403, REASON);
  if (!actions.on['handle-as-empty-document']) return undefined;
  // To a CONNECT, 200 would mean that the tunnel is open.
  const ok = environment.ruleset.settings['handle-as-empty-doc-returns-ok'] && !isMethod(received, 'CONNECT');
  return { status: ok ? 200 : 403, reason: REASON, type: actions.lastContentType ?? 'text/html', body: ' ' };
}

function blockPage(exchange: Exchange): Content {
  const { matched, actions } = exchange;
  const rule = enablingRule(exchange, 'block');
  const source = rule && html`<br><small>${rule.file}, line ${rule.line}: <code>${rule.pattern}</code></small>`;
  const force = forceLink(exchange);
  const content = html`${shownUrl(matched)}
<p>${displayText(actions.on.block ?? '')}${source}</p>
<p><a href="${seeWhyUrl(exchange)}">See why</a>${force && html` &middot; ${force}`}</p>`;
  return refusal(exchange, 'Request blocked', content);
}

function refusal({ environment }: Exchange, title: string, content: Html): Content {
  return {
    status: 403,
    reason: REASON,
    type: HTML_TYPE,
    body: noticePage(title, content, environment.ruleset.settings),
  };
}

function forceLink({ environment, received, matched }: Exchange): Html | false {
  if (environment.ruleset.settings['enforce-blocks'] || isMethod(received, 'CONNECT')) return false;
  const url = encodeUnsafe(`${matched.scheme}://${matched.authority}${FORCE_PREFIX}${matched.path}`);
  return html`<a href="${url}">Go there anyway</a>`;
}
