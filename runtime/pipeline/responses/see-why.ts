import { hideCredentials } from '../../base/secrets.ts';
import { nameOfTypes } from '../../engine/described-request.ts';
import { possibleTypes } from '../../engine/lists/resource-type.ts';
import type { Ruleset, TagPhase } from '../../engine/ruleset.ts';
import { findHeader } from '../../message/head.ts';
import { encodeUrlPart } from '../../message/percent-encoding.ts';
import { parseTarget } from '../../message/target.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { HOME, publicUrl } from './layout.ts';

/** The address of the look-up page for this very request, with all that the decision depended on. */
export function seeWhyUrl(exchange: Exchange): string {
  const { matched, facts } = exchange;
  const { headers = [], method = 'GET', clientTags = [] } = facts;
  const isTunnel = matched.url === matched.authority;
  const page = parseTarget(findHeader(headers, 'referer') ?? '') ?? parseTarget(findHeader(headers, 'origin') ?? '');
  const fields = {
    url: isTunnel ? matched.authority : publicUrl(matched),
    page: page && publicUrl(page),
    type: isTunnel ? undefined : nameOfTypes(possibleTypes({ headers }, matched.path)),
    method: method === 'GET' ? undefined : method,
    'client-tags': clientTags.length > 0 ? clientTags.join(' ') : undefined,
    ...(exchange.actions.on.block !== exchange.matchedActions.on.block && tagFields(exchange)),
  };
  let query = '';
  for (const [name, value] of Object.entries(fields)) {
    if (value !== undefined) query += `${query && '&'}${name}=${encodeUrlPart(value)}`;
  }
  return `${HOME}show-url-info?${query}`;
}

/** Tags are often whole headers, so only those that some rule tests go into the link. */
function tagFields({ environment: { ruleset }, tags, actions }: Exchange): { tags: string; phase?: TagPhase } {
  const tested = tags.filter((tag) => isTested(ruleset, tag));
  const { block } = actions.on;
  const blocksLate = ruleset.withAbsentTags(ruleset.noActions, 'response', tags).on.block === block;
  return { tags: tested.map(hideCredentials).join('\n'), phase: blocksLate ? 'response' : undefined };
}

function isTested(ruleset: Ruleset, tag: string): boolean {
  const switchesOff = (phase: TagPhase): boolean =>
    ruleset.matchesForAbsentTags(phase, [tag]).length < ruleset.matchesForAbsentTags(phase, []).length;
  return ruleset.matchesForTag(tag).length > 0 || switchesOff('request') || switchesOff('response');
}
