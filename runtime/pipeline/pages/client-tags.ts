import { displayText } from '../../base/byte-string.ts';
import type { ClientTag } from '../../engine/settings/settings.ts';
import { encodeUrlPart } from '../../message/percent-encoding.ts';
import { taggedAddress, tagOwner } from '../exchange/client-tags.ts';
import type { Exchange } from '../exchange/exchange.ts';
import type { ActiveTag } from '../exchange/proxy-state.ts';
import { type Html, html } from '../responses/html.ts';
import { redirectTo } from '../responses/local-response.ts';
import { type Page, pageWithMenu } from './page.ts';

const ownerOf = ({ environment, client, received }: Exchange): string =>
  tagOwner(environment, client, received.headers);
const addressOf = ({ environment, client, received }: Exchange): string =>
  taggedAddress(environment, client, received.headers);

export const showClientTags: Page = ({ exchange }) => {
  const { ruleset, state, now } = exchange.environment;
  const { clientTags, 'client-tag-lifetime': lifetime } = ruleset.settings;
  if (clientTags.length === 0) {
    return pageWithMenu(exchange, 'Your tags', html`<p>The config has no <code>client-specific-tag</code> line.</p>`);
  }
  const active = state.tagsOf(ownerOf(exchange), now());
  const rows = clientTags.map((offered) => {
    const current = active.find(({ tag }) => tag === offered.name);
    return html`<tr><td><code>${displayText(offered.name)}</code><br><small>${displayText(offered.description)}</small></td>
<td>${stateOf(current, now())}</td><td class="buttons">${switches(offered, current !== undefined, lifetime)}</td></tr>
`;
  });
  const content = html`<p>A tag switches a group of rules for your address alone, <code>${addressOf(exchange)}</code>,
while you reach the proxy at <code>${exchange.client.listenAddress}</code>.</p>
<table class="stacks">${rows}</table>`;
  return pageWithMenu(exchange, 'Your tags', content);
};

function stateOf(tag: ActiveTag | undefined, now: number): string {
  if (tag === undefined) return 'Off';
  return tag.until === undefined ? 'On' : `On for ${Math.ceil((tag.until - now) / 1000)} s more`;
}

function switches({ name }: ClientTag, isOn: boolean, lifetime: number): Html {
  const link = (query: string, text: string): Html =>
    html`<a href="/toggle-client-tag?tag=${encodeUrlPart(name)}&amp;${query}">${text}</a>`;
  if (isOn) return link('toggle-state=0', 'Switch off');
  return html`${link('toggle-state=1&expires=0', 'Switch on')} · ${link('toggle-state=1&expires=1', `for ${lifetime} s`)}`;
}

export const toggleClientTag: Page = ({ exchange, parameters }) => {
  const { ruleset, state, log, now } = exchange.environment;
  const { clientTags, 'client-tag-lifetime': lifetime } = ruleset.settings;
  const tag = clientTags.find(({ name }) => name === parameters.get('tag'))?.name;
  if (tag !== undefined) {
    const client = ownerOf(exchange);
    const on = parameters.get('toggle-state')?.[0] === '1';
    const permanent = parameters.get('expires')?.[0] === '0' || lifetime === 0;
    state.change(
      on
        ? { kind: 'tag-on', client, tag, ...(!permanent && { until: now() + lifetime * 1000 }) }
        : { kind: 'tag-off', client, tag },
    );
    log.tagging?.(`${on ? 'Enabling' : 'Disabling'} tag '${tag}' for client ${addressOf(exchange)}`);
  }
  return redirectTo('//config.privoxy.org/client-tags', 'Done dealing with toggle request');
};
