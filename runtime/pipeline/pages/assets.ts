import { bytesOf, html } from '../responses/html.ts';
import { BLANK_PNG, imageFor, PNG_TYPE } from '../responses/images.ts';
import { HOME } from '../responses/layout.ts';
import type { Content } from '../responses/local-response.ts';
import { type Page, STYLE } from './page.ts';

const staticFile = (type: string, body: string): Content => ({
  status: 200,
  reason: 'OK',
  type,
  body,
  cacheable: true,
});

function leafIcon(colour: string): Content {
  const leaf = html`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16">
<path d="M2 14C1 6 6 1 15 1c0 9-5 14-13 13z" fill="${colour}"/><path d="M1 15 11 5" stroke="#fff"/></svg>
`;
  return staticFile('image/svg+xml', bytesOf(leaf));
}

const SEARCH_DESCRIPTION = html`<?xml version="1.0" encoding="UTF-8"?>
<OpenSearchDescription xmlns="http://a9.com/-/spec/opensearch/1.1/">
<ShortName>Privet</ShortName>
<Description>Shows the rules that apply to a URL.</Description>
<Url type="text/html" template="${HOME}show-url-info?url={searchTerms}"/>
</OpenSearchDescription>
`;

/** It names the address at which this client reached the proxy, and has no DIRECT fallback. */
const autoConfiguration: Page = ({ exchange }) => ({
  status: 200,
  reason: 'OK',
  type: 'application/x-ns-proxy-autoconfig',
  body: `function FindProxyForURL(url, host) {
  return ${JSON.stringify(`PROXY ${exchange.client.listenAddress}`)};
}
`,
});

export const ASSETS: Readonly<Record<string, Page>> = {
  t: () => staticFile(PNG_TYPE, BLANK_PNG),
  'favicon.ico': () => leafIcon('#2e8b50'),
  'error-favicon.ico': () => leafIcon('#c0392b'),
  'robots.txt': () => staticFile('text/plain', 'User-agent: *\nDisallow: /\n'),
  'url-info-osd.xml': () => staticFile('application/opensearchdescription+xml', bytesOf(SEARCH_DESCRIPTION)),
  'wpad.dat': autoConfiguration,
};

export const sendStylesheet: Page = () => staticFile('text/css', bytesOf(STYLE));

/** Filters point the images that they replace here. Only the first letter of `type` counts. */
export const sendBanner: Page = ({ exchange, parameters }) => {
  const letter = parameters.get('type')?.[0];
  const automatic = letter === 'a' ? exchange.actions.on['set-image-blocker'] : undefined;
  const image = imageFor(automatic ?? (letter === 'b' || letter === 't' ? 'blank' : 'pattern'), 200, 'OK');
  return { ...image, cacheable: true };
};
