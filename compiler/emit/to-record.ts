import type { ListFormat } from '../../grammar/lists/ast.ts';
import type { TagKind } from '../../grammar/patterns/ast.ts';
import type { UrlPatternProgram } from '../../runtime/decide/url-matcher.ts';
import { isPackable } from '../../runtime/rules/packed-name.ts';
import type { RareDetails, RuleDetails, RuleRecord, TagUse } from '../../runtime/rules/rule-record.ts';
import { spellPath } from '../../runtime/rules/spell-path.ts';
import type { ListRule, ModelRule, UrlRule } from '../model/model.ts';

export const TAG_USES: Readonly<Record<TagKind, TagUse>> = {
  TAG: 'tag',
  'CLIENT-TAG': 'clientTag',
  'NO-REQUEST-TAG': 'absentTag',
  'NO-RESPONSE-TAG': 'absentTag',
};

/** A host goes into the record's packed domain only if `patternOf` can then give back the pattern as written. */
export function toRecord(rule: ModelRule, idle: boolean, format: ListFormat | undefined): RuleRecord {
  if (rule.kind === 'url') return urlRecord(rule, idle);
  if (rule.kind === 'list') return listRecord(rule, idle, format);
  return unpacked([rule.node.text, null, { tag: [TAG_USES[rule.node.tagKind], rule.program] }], idle);
}

const unpacked = (details: RuleDetails, idle: boolean): RuleRecord => ({
  domain: undefined,
  subdomains: false,
  idle,
  details,
});

const orNull = (rare: RareDetails): RareDetails | null =>
  Object.values(rare).some((value) => value !== undefined) ? rare : null;

function urlRecord(rule: UrlRule, idle: boolean): RuleRecord {
  const { text, host } = rule.node;
  if (host?.kind === 'HostGlob' && !host.openEnd && isPackable(host.name)) {
    const { name: domain, openStart: subdomains } = host;
    const start = subdomains ? 1 : 0;
    if (text.startsWith(domain, start) && (!subdomains || text[0] === '.')) {
      const rest = text.slice(start + domain.length);
      return {
        domain,
        subdomains,
        idle,
        details: rest === '' ? undefined : urlDetails(rest, { ...rule.program, host: undefined }),
      };
    }
  }
  return unpacked(urlDetails(text, rule.program), idle);
}

function urlDetails(text: string, { host, hostRegex, ports, path }: UrlPatternProgram): RuleDetails {
  return [text === spellPath(path ?? null) ? null : text, path ?? null, orNull({ host, hostRegex, ports })];
}

function listRecord(rule: ListRule, idle: boolean, format: ListFormat | undefined): RuleRecord {
  const { node, domain, subdomains, conditions: list } = rule;
  const text = node.kind === 'ListedName' ? node.name : node.text;
  if (domain !== undefined && isPackable(domain)) {
    if (format !== 'adblock') return { domain, subdomains, idle, details: undefined };
    if (text.startsWith('||') && text.startsWith(domain, 2)) {
      const rest = text.slice(2 + domain.length);
      return { domain, subdomains, idle, details: rest === '^' ? undefined : [rest, null, orNull({ list })] };
    }
  }
  return unpacked(
    [text, null, orNull({ host: domain === undefined ? undefined : [domain, subdomains, false], list })],
    idle,
  );
}
