import { type ListConditions, UNKNOWN_PAGE } from '../lists/conditions.ts';
import { TYPE } from '../lists/resource-type.ts';

const THIRD_PARTY = 'third-party';
/** Public lists keep a rule's options in alphabetical order, and put `domain=` last. */
const OPTIONS = [...Object.entries(TYPE), [THIRD_PARTY, 0] as const].sort(([a], [b]) => (a < b ? -1 : 1));

/**
 * The usual way to write an Adblock rule with these conditions. A record leaves its text out where this gives it back,
 * so the result is part of the bundle format.
 */
export function spellListRule(domain: string | undefined, conditions: ListConditions): string {
  const { exception, glob, types = 0, thirdParty, pages, notPages } = conditions;
  const pattern = `${exception ? '@@' : ''}${glob ?? (domain === undefined ? '' : `||${domain}^`)}`;
  if (types === 0 && thirdParty === undefined && !pages && !notPages) return pattern;

  const options: string[] = [];
  for (const [name, type] of OPTIONS) {
    if (types & type) options.push(name);
    else if (name === THIRD_PARTY && thirdParty !== undefined) options.push(thirdParty ? name : `~${name}`);
  }
  if (pages || notPages) {
    const included = pages?.filter((page) => page !== UNKNOWN_PAGE) ?? [];
    options.push(`domain=${included.concat(notPages?.map((page) => `~${page}`) ?? []).join('|')}`);
  }
  return `${pattern}$${options.join()}`;
}
