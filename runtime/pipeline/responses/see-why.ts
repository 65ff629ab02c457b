import { hideCredentials } from '../../base/secrets.ts';
import { nameOfTypes } from '../../engine/described-request.ts';
import { referrerOf } from '../../engine/lists/browser-request.ts';
import { possibleTypes } from '../../engine/lists/resource-type.ts';
import type { Ruleset, TagPhase } from '../../engine/ruleset.ts';
import { encodeUrlPart } from '../../message/percent-encoding.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { HOME, urlWithoutCredentials } from './layout.ts';

/** The address of the look-up page for this very request, with all that the decision depended on. */
export function seeWhyUrl(exchange: Exchange): string {
  const { matched, facts } = exchange;
  const { method = 'GET', clientTags = [] } = facts;
  const isTunnel = matched.url === matched.authority;
  let url = `${HOME}show-url-info?url=${encodeUrlPart(isTunnel ? matched.authority : urlWithoutCredentials(matched))}`;
  const page = referrerOf(facts);
  if (page) url += field('page', urlWithoutCredentials(page));
  if (!isTunnel) url += field('type', nameOfTypes(possibleTypes(facts, matched.path)));
  if (method !== 'GET') url += field('method', method);
  if (clientTags.length > 0) url += field('client-tags', clientTags.join(' '));
  return exchange.actions.on.block === exchange.matchedActions.on.block ? url : url + tagFields(exchange);
}

const field = (name: string, value: string | undefined): string =>
  value === undefined ? '' : `&${name}=${encodeUrlPart(value)}`;

/** Tags are often whole headers, so only those that some rule tests go into the link. */
function tagFields({ environment: { ruleset }, tags, actions }: Exchange): string {
  const tested = tags.filter((tag) => isTested(ruleset, tag));
  const { block } = actions.on;
  const blocksLate = ruleset.withAbsentTags(ruleset.noActions, 'response', tags).on.block === block;
  return field('tags', tested.map(hideCredentials).join('\n')) + field('phase', blocksLate ? 'response' : undefined);
}

function isTested(ruleset: Ruleset, tag: string): boolean {
  const switchesOff = (phase: TagPhase): boolean =>
    ruleset.matchesForAbsentTags(phase, [tag]).length < ruleset.matchesForAbsentTags(phase, []).length;
  return ruleset.matchesForTag(tag).length > 0 || switchesOff('request') || switchesOff('response');
}
