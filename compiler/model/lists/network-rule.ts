import type { NetworkRule, PatternRule } from '../../../grammar/lists/ast.ts';
import { UNKNOWN_PAGE } from '../../../runtime/engine/lists/conditions.ts';
import type { ListRule } from '../model.ts';
import type { Conditions, Skipped } from './draft.ts';
import { type Audience, type PatternHost, readGlob, readPattern, readRegexFor } from './network-pattern.ts';
import { readOptions } from './options.ts';

export interface CompiledRule {
  /** One, unless an exception is for both requests and element hiding. */
  readonly rules: readonly ListRule[];
  readonly badfilter?: boolean;
  readonly doubtful?: boolean;
}

/** In an allowlist every rule is an `exception`. */
export function compileNetworkRule(node: NetworkRule, exception: boolean, audience: Audience): CompiledRule | Skipped {
  const options = readOptions(node.options, exception, audience === 'dns');
  if ('skipped' in options) return options;
  const { conditions, badfilter, hiding } = options;
  const host = readPattern(node, audience, conditions);
  if ('skipped' in host) return host;

  if (exception && host.domain && conditions.pages) conditions.pages = [...conditions.pages, UNKNOWN_PAGE];
  const rules = hiding.map((kind) => {
    const { types: _, ...untyped } = conditions;
    return listRule(node, host, { ...untyped, modifier: ['hide', kind] });
  });
  if (node.exception && options.namesDocument && !conditions.modifier && !conditions.header)
    conditions.wholePage = true;
  if (!options.hidingOnly) rules.push(listRule(node, host, conditions));
  return { rules, badfilter, doubtful: host.doubtful };
}

export function compilePatternRule(node: PatternRule, exception: boolean): CompiledRule | Skipped {
  const { scheme, host, glob, regex } = node;
  const conditions: Conditions = exception ? { exception } : {};
  const subject = node.subject === 'url' ? undefined : node.subject;
  if (scheme) conditions.scheme = scheme;
  if (glob !== undefined) readGlob(glob, subject, conditions);
  const read = regex && readRegexFor(regex, subject, conditions);
  if (read && 'skipped' in read) return read;
  if (!exception && subject === undefined && (regex || glob !== undefined)) conditions.anyPage = true;
  const subdomains = host?.startsWith('.') ?? true;
  return { rules: [listRule(node, { ...read, domain: subdomains ? host?.slice(1) : host, subdomains }, conditions)] };
}

function listRule(
  node: ListRule['node'],
  { domain, subdomains, regexLiterals }: PatternHost,
  conditions: Conditions,
): ListRule {
  const names = Object.keys(conditions);
  // A rule for a whole host blocks its pages anyway.
  const isPlain = domain !== undefined && (names.length === 0 || (names.length === 1 && conditions.anyPage === true));
  return { kind: 'list', node, domain, subdomains, conditions: isPlain ? undefined : conditions, regexLiterals };
}
