import type { ListFormat } from '../../grammar/lists/ast.ts';
import type { HostGlob, TagKind } from '../../grammar/patterns/ast.ts';
import type { UrlPatternProgram } from '../../runtime/engine/patterns/url-matcher.ts';
import { isPackable } from '../../runtime/engine/rules/packed-name.ts';
import type { RareDetails, RuleDetails, RuleRecord, TagUse } from '../../runtime/engine/rules/rule-record.ts';
import { spellPath } from '../../runtime/engine/rules/spell-path.ts';
import type { ListRule, ModelRule, UrlRule } from '../model/model.ts';

type Unmarked = Omit<RuleRecord, 'idle'>;

export const TAG_USES: Readonly<Record<TagKind, TagUse>> = {
  TAG: 'tag',
  'CLIENT-TAG': 'clientTag',
  'NO-REQUEST-TAG': 'absentTag',
  'NO-RESPONSE-TAG': 'absentTag',
};

/** A host goes into the record's packed domain only if `patternOf` can then give back the pattern as written. */
export function toRecord(rule: ModelRule, format: ListFormat | undefined): Unmarked {
  if (rule.kind === 'url') return urlRecord(rule);
  if (rule.kind === 'list') return listRecord(rule, format);
  return unpacked([rule.node.text, null, { tag: [TAG_USES[rule.node.tagKind], rule.program] }]);
}

const unpacked = (details: RuleDetails): Unmarked => ({
  domain: undefined,
  subdomains: false,
  details,
});

const orNull = (rare: RareDetails): RareDetails | null =>
  Object.values(rare).some((value) => value !== undefined) ? rare : null;

function urlRecord(rule: UrlRule): Unmarked {
  const { text, host } = rule.node;
  if (host?.kind !== 'HostGlob' || !isSpeltByItsName(host) || text[0] === '<')
    return unpacked(urlDetails(text, rule.program));
  const rest = text.slice(host.text.length);
  const details = rest === '' ? undefined : urlDetails(rest, { ...rule.program, host: undefined });
  return { domain: host.name, subdomains: host.openStart, details };
}

/** In lower case, and without a wildcard, an empty label or a final dot. */
function isSpeltByItsName({ text, name, openStart }: HostGlob): boolean {
  return name !== '' && text.length === name.length + (openStart ? 1 : 0) && isPackable(text);
}

function urlDetails(text: string, { host, hostRegex, ports, path }: UrlPatternProgram): RuleDetails {
  const rare = host || hostRegex || ports ? { host, hostRegex, ports } : null;
  return [text === spellPath(path ?? null) ? null : text, path ?? null, rare];
}

function listRecord(rule: ListRule, format: ListFormat | undefined): Unmarked {
  const { node, domain, subdomains, conditions: list } = rule;
  const text = node.kind === 'ListedName' ? node.name : node.text;
  if (domain !== undefined && isPackable(domain)) {
    if (format !== 'adblock') return { domain, subdomains, details: undefined };
    if (text.startsWith('||') && text.startsWith(domain, 2)) {
      const rest = text.slice(2 + domain.length);
      return { domain, subdomains, details: rest === '^' ? undefined : [rest, null, orNull({ list })] };
    }
  }
  return unpacked([text, null, orNull({ host: domain === undefined ? undefined : [domain, subdomains, false], list })]);
}
