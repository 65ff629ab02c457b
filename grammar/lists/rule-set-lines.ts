// The rule sets of Surge, Clash, Quantumult and V2Ray, as plain lines or as the items of a YAML `payload`.
import type { Fragment } from '../source/logical-lines.ts';
import type { HostRule, ListLine } from './ast.ts';
import {
  badLineBecause,
  derivedRegexRule,
  hostRule,
  ignored,
  type ParseLine,
  type ReportFault,
  regexRule,
  unsupported,
  wildcardRule,
} from './line-nodes.ts';
import { ADDRESS_RANGE } from './url-lines.ts';

const V2RAY_TYPES: Readonly<Record<string, string>> = {
  full: 'DOMAIN',
  domain: 'DOMAIN-SUFFIX',
  keyword: 'DOMAIN-KEYWORD',
  regexp: 'DOMAIN-REGEX',
};

export const parseRuleSetLine: ParseLine = (line, report) => {
  if (/^(?:payload:|rules:|---|\[Rule\])$/i.test(line.text)) return ignored(line);
  const item = /^-\s+(["']?)(.*)\1$/.exec(line.text);
  const text = item ? item[2] : line.text;
  const v2ray = /^(full|domain|keyword|regexp):(.+?)(?:[ :]@[\w!-]+)*$/.exec(text);
  if (v2ray) return typedRule(line, V2RAY_TYPES[v2ray[1]], v2ray[2], 'block', report);

  const typed = /^([a-z][a-z\d-]*)\s*,\s*((?:\{\d*,\d*\}|[^,])+)(?:,([^,]*))?/i.exec(text);
  if (!typed) return domainItem(line, text, report);
  const type = typed[1].toUpperCase().replace(/^HOST/, 'DOMAIN');
  const value = typed[2].trim().replace(/^"(.*)"$/, '$1');
  // In double quotes YAML has escapes of its own.
  if (item?.[1] === '"' && value.includes('\\')) return unsupported(line, 'escaped YAML string');
  return typedRule(line, type, value, effectOf(typed[3]?.trim().toUpperCase()), report);
};

/** A set seldom names a policy. Where it does, any name of its own making stands for what the set is about. */
const effectOf = (policy: string | undefined): HostRule['effect'] =>
  policy === 'DIRECT' ? 'allow' : policy === 'PROXY' ? 'route' : 'block';

function typedRule(
  line: Fragment,
  type: string,
  value: string,
  effect: HostRule['effect'],
  report: ReportFault,
): ListLine | undefined {
  if (type === 'DOMAIN') return hostRule(line, effect, 'exact', [value], report);
  if (type === 'DOMAIN-SUFFIX') return hostRule(line, effect, 'domain', [value.replace(/^\./, '')], report);
  if (effect === 'route') return unsupported(line, 'proxy policy');
  const exception = effect === 'allow';
  if (type === 'DOMAIN-KEYWORD') return wildcardRule(line, `*${value}*`, exception, report);
  if (type === 'DOMAIN-WILDCARD') return wildcardRule(line, value, exception, report);
  if (type === 'DOMAIN-REGEX') return regexRule(line, value, { subject: 'host', exception }, report);
  if (type === 'URL-REGEX') return regexRule(line, value, { subject: 'url', exception }, report);
  return unsupported(line, /^IP6?-CIDR6?$/.test(type) ? 'address range' : `${type.slice(0, 32)} rule`, exception);
}

/** Clash's notation: `+.` is a name and its subdomains, `.` only the subdomains, and `*` one label. */
function domainItem(line: Fragment, text: string, report: ReportFault): ListLine | undefined {
  if (ADDRESS_RANGE.test(text)) return unsupported(line, 'address range');
  if (/\s/.test(text)) return badLineBecause('expected a name, or a rule such as DOMAIN,ads.example', line, report);
  if (text.includes('*')) return labelWildcardRule(line, text, report);
  if (text.startsWith('+.')) return hostRule(line, 'block', 'domain', [text.slice(2)], report);
  const isBelow = text.startsWith('.');
  return hostRule(line, 'block', isBelow ? 'subdomains' : 'exact', [text.slice(isBelow ? 1 : 0)], report);
}

function labelWildcardRule(line: Fragment, text: string, report: ReportFault): ListLine | undefined {
  const name = text.replace(/^\+?\./, '');
  if (!/^[\w.*-]+$/.test(name)) return hostRule(line, 'block', 'exact', [text], report);
  const start = text.startsWith('+') ? '(^|\\.)' : text.startsWith('.') ? '\\.' : '^';
  const source = `${start}${name.replaceAll('.', '\\.').replaceAll('*', '[^.]*')}$`;
  return derivedRegexRule(line, source, false, report);
}
