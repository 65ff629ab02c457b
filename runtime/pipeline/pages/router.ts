import { findHeader } from '../../message/head.ts';
import { decodeUrlPart } from '../../message/percent-encoding.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { html } from '../responses/html.ts';
import { type Content, type LocalResponse, localResponse } from '../responses/local-response.ts';
import { ASSETS, sendBanner, sendStylesheet } from './assets.ts';
import { sendCertificate, sendTrustProbe } from './certificate.ts';
import { showClientTags, toggleClientTag } from './client-tags.ts';
import { frontPage } from './front-page.ts';
import { forbidden, notFound, type Page } from './page.ts';
import { showRequest } from './show-request.ts';
import { showStatus } from './show-status.ts';
import { showUrlInfo } from './show-url-info.ts';
import { toggle } from './toggle.ts';
import { MANUAL_PATH, userManual } from './user-manual.ts';
import { EDITOR_PAGE, webEditor } from './web-editor.ts';

const BUILT_IN_HOST = /^(?:p\.p|config\.privoxy\.org)\.?$/i;
const OWN_REFERRER = /^https?:\/\/(?:p\.p|config\.privoxy\.org)\//;

const PAGES = new Map<string, Page>([
  ['', frontPage],
  ['show-status', showStatus],
  ['show-request', showRequest],
  ['show-url-info', showUrlInfo],
  ['client-tags', showClientTags],
  ['toggle-client-tag', onlyIfTrusted(toggleClientTag)],
  ['toggle', toggle],
  ['ca.crt', sendCertificate],
  ['ca-trusted.css', sendTrustProbe],
  ['send-banner', sendBanner],
  ['send-stylesheet', onlyIfTrusted(sendStylesheet)],
  ...Object.entries(ASSETS),
]);

export function isBuiltInHost(host: string): boolean {
  return BUILT_IN_HOST.test(host);
}

export function builtInPage(exchange: Exchange): LocalResponse {
  const { path } = exchange.target;
  exchange.environment.log.cgi?.(`Serving ${path.split('?', 1)[0]}`);
  return localResponse(exchange, 'local', route(exchange, path));
}

function route(exchange: Exchange, path: string): Content {
  const [location, query = ''] = splitAt(path, '?');
  if (location === MANUAL_PATH || location.startsWith(`${MANUAL_PATH}/`)) return userManual(exchange, location);
  const name = location.slice(1);
  const page = PAGES.get(name);
  if (page) return page({ exchange, parameters: parseQuery(query), trusted: isTrusted(exchange) });
  return EDITOR_PAGE.test(name) ? webEditor(exchange, parseQuery(query)) : notFound(exchange);
}

function splitAt(text: string, separator: string): [string, string?] {
  const at = text.indexOf(separator);
  return at < 0 ? [text] : [text.slice(0, at), text.slice(at + 1)];
}

function parseQuery(query: string): Map<string, string> {
  const fields = query.split('&').map((field) => splitAt(field, '='));
  // Of two fields with one name the first counts.
  return new Map(fields.reverse().map(([name, value = '']) => [decodeUrlPart(name), decodeUrlPart(value)]));
}

/** Goes by the Referer that the client sent: after hide-referrer{forge} every site would pass for ours. */
function isTrusted({ received, environment }: Exchange): boolean {
  const referrer = findHeader(received.headers, 'referer') ?? '';
  const configured = environment.ruleset.settings['trusted-cgi-referer'];
  return OWN_REFERRER.test(referrer) || (!!configured && referrer.startsWith(configured));
}

function onlyIfTrusted(page: Page): Page {
  const content = html`<p>This page only answers links on the proxy's own pages, so that no other site can change your
settings. Start from the <a href="/">front page</a>, with a browser that sends the Referer header.</p>`;
  return (request) => (request.trusted ? page(request) : forbidden(request.exchange, 'Request not trusted', content));
}
