import type { ListFormat } from '../../grammar/lists/ast.ts';
import { WholeHostRule } from '../../grammar/lists/plain-names.ts';
import type { HostGlob, TagKind } from '../../grammar/patterns/ast.ts';
import type { RuleFile } from '../../runtime/engine/format/format.ts';
import { isExtended, type ListConditions } from '../../runtime/engine/lists/conditions.ts';
import type { UrlPatternProgram } from '../../runtime/engine/patterns/url-matcher.ts';
import { isPackable, MAX_PACKED_LENGTH } from '../../runtime/engine/rules/packed-name.ts';
import type { RareDetails, RuleDetails, RuleRecord, TagUse } from '../../runtime/engine/rules/rule-record.ts';
import { spellListRule } from '../../runtime/engine/rules/spell-list-rule.ts';
import { spellPath } from '../../runtime/engine/rules/spell-path.ts';
import type { ListRule, ModelRule, UrlRule } from '../model/model.ts';

type Unmarked = Omit<RuleRecord, 'redundant'>;

export const TAG_USES: Readonly<Record<TagKind, TagUse>> = {
  TAG: 'tag',
  'CLIENT-TAG': 'clientTag',
  'NO-REQUEST-TAG': 'absentTag',
  'NO-RESPONSE-TAG': 'absentTag',
};

/** A host goes into the record's packed domain only if `patternOf` can then give back the pattern as written. */
export function toRecord(rule: ModelRule, format: RuleFile['format']): Unmarked {
  if (rule.kind === 'url') return urlRecord(rule);
  if (rule.kind === 'list') return listRecord(rule, format);
  return unpacked([rule.node.text, null, { tag: [TAG_USES[rule.node.tagKind], rule.program] }]);
}

const unpacked = (details: RuleDetails): Unmarked => ({
  domain: undefined,
  subdomains: false,
  details,
});

function urlRecord(rule: UrlRule): Unmarked {
  const { text, host } = rule.node;
  if (host?.kind !== 'HostGlob' || !isSpeltByItsName(host) || text[0] === '<')
    return unpacked(urlDetails(text, rule.program, true));
  const rest = text.slice(host.text.length);
  const details = rest === '' ? undefined : urlDetails(rest, rule.program, false);
  return { domain: host.name, subdomains: host.openStart, details };
}

/** In lower case, and without a wildcard, an empty label or a final dot. */
function isSpeltByItsName({ text, name, openStart }: HostGlob): boolean {
  return name !== '' && text.length === name.length + (openStart ? 1 : 0) && isPackable(text);
}

function urlDetails(text: string, program: UrlPatternProgram, withHost: boolean): RuleDetails {
  const { hostRegex, ports, path } = program;
  const host = withHost ? program.host : undefined;
  const rare = host || hostRegex || ports ? { host, hostRegex, ports } : null;
  return [text === spellPath(path ?? null) ? null : text, path ?? null, rare];
}

/** The manifest knows three formats. They only say how a record's domain is shown. */
export const storedFormat = (format: ListFormat): RuleFile['format'] =>
  format === 'hosts' || format === 'adblock' ? format : 'domains';

function listRecord({ node, domain, subdomains, conditions }: ListRule, format: RuleFile['format']): Unmarked {
  // A quicker route for nine Adblock rules in ten.
  if (node instanceof WholeHostRule && format === 'adblock' && !conditions && node.name.length <= MAX_PACKED_LENGTH) {
    return { domain, subdomains, details: undefined };
  }
  const text = node.kind === 'ListedName' ? node.name : node.text;
  const rare = conditions ? storedConditions(conditions) : null;
  const isSpelt = conditions !== undefined && text === spellListRule(domain, conditions);
  if (domain === undefined || (conditions && subdomains && globImpliesDomain(conditions, domain))) {
    return unpacked([isSpelt ? null : text, null, rare]);
  }
  // A list's names are checked already, and only an IPv6 address has other characters.
  if (domain.length <= MAX_PACKED_LENGTH && !domain.includes(':')) {
    if (isSpelt) return { domain, subdomains, details: [null, null, rare] };
    // Such a rule is shown as its name, or as `||name^`, however it was written.
    const isName = node.kind !== 'NetworkRule' || text === domain;
    if (isName && !rare) return { domain, subdomains, details: undefined };
    if (format === 'adblock' && subdomains && text.startsWith('||') && text.startsWith(domain, 2)) {
      const rest = text.slice(2 + domain.length);
      return { domain, subdomains, details: rest === '^' && !rare ? undefined : [rest, null, rare] };
    }
  }
  return unpacked([text, null, { host: [domain, subdomains, false], ...rare }]);
}

/** `||example.com/ads` matches nowhere else. An extended condition may let a tunnel pass without trying the glob. */
function globImpliesDomain(conditions: ListConditions, domain: string): boolean {
  return conditions.glob?.startsWith(`||${domain}/`) === true && !domain.includes(':') && !isExtended(conditions);
}

/** No request has none of the types. */
const NEVER: ListConditions = { types: 0 };

/** Release 0.1 ignores a condition that it does not know, and would apply the rule without it. */
function storedConditions(conditions: ListConditions): RareDetails {
  return isExtended(conditions) ? { list: NEVER, extended: conditions } : { list: conditions };
}
