import { displayText } from '../../base/byte-string.ts';
import type { Match } from '../../message/match.ts';
import type { Exchange } from './exchange.ts';

/** The rule that switched this action on: the URL's own, unless a tag has changed the action since. */
export function enablingRule(exchange: Exchange, action: 'block' | 'redirect'): Match | undefined {
  if (exchange.modifierRule) return exchange.modifierRule;
  const { environment, actions, decision, matchedActions, tags } = exchange;
  const { ruleset } = environment;
  const value = actions.on[action];
  if (value === undefined) return undefined;
  if (value === matchedActions.on[action]) return decision?.ruleFor(action);
  const candidates = [
    ...ruleset.matchesForAbsentTags('response', tags),
    ...tags.flatMap((tag) => ruleset.matchesForTag(tag)),
    ...ruleset.matchesForAbsentTags('request', tags),
  ].filter((match) => match.actions.some((written) => written.startsWith(`+${action}`)));
  const written = `+${action}{${displayText(value)}}`;
  const found = candidates.findLast((match) => match.actions.includes(written)) ?? candidates.at(-1);
  return found && { file: found.file, line: found.line, pattern: found.pattern };
}
