import type { CosmeticRule, HostRule, NetworkRule, PatternRule } from '../../../../grammar/lists/ast.ts';
import type { SourceText } from '../../../../grammar/source/source-text.ts';
import { describeRegex } from './describe-regex.ts';
import { code, listed } from './markdown.ts';

/** Completes "Matches …" for a rule in Adblock syntax, without its options. */
export function describeNetworkRule({ pattern: { text }, regex }: NetworkRule, source: SourceText): string {
  if (regex) return `any URL that ${describeRegex(regex, source)}`;
  if (/^\**$/.test(text)) return 'any URL';
  const domain = /^\|\|([^/^*:?|]+)\^$/.exec(text)?.[1];
  if (domain) return `requests to ${code(domain)} and all of its subdomains`;
  const isName = /^[\w.-]+$/.test(text) && /^\w.*\w$/.test(text);
  return `any URL that ${describeGlob(text)}${isName ? '. If that is a valid host name, it means that host and its subdomains instead' : ''}`;
}

function describeGlob(glob: string): string {
  const [, anchor, body, end] = /^(\|{0,2})(.*?)(\|?)$/s.exec(glob) ?? [];
  const verb = anchor ? (end ? 'is exactly' : 'starts with') : end ? 'ends with' : 'contains';
  const signs = [
    body.includes('*') && '`*` is any text',
    body.includes('^') && '`^` is a separator such as `/` or `?`, or the end',
  ].filter(Boolean);
  const from = anchor === '||' ? ' at the start of a label of its host' : '';
  const action = anchor === '||' ? (end ? 'ends with' : 'has') : verb;
  return `${action} ${code(body)}${from}${signs.length > 0 ? `, where ${signs.join(' and ')}` : ''}`;
}

export function describeHostRule({ effect, scope, names }: HostRule): string {
  const hosts = listed(names.map(code), 'and');
  const what = {
    exact: `${hosts}, without subdomains`,
    domain: `${hosts}, with all subdomains`,
    subdomains: `the subdomains of ${hosts}`,
  };
  const verb = {
    block: 'Matches',
    local: 'Matches',
    allow: 'An exception for',
    route: 'Gives a real address or resolver for',
  };
  return `${verb[effect]} ${what[scope]}.`;
}

export function describePatternRule(
  { exception, scheme, host, subject, glob, regex }: PatternRule,
  source: SourceText,
): string {
  const place = host && (host.startsWith('.') ? ` on ${code(host.slice(1))} and its subdomains` : ` on ${code(host)}`);
  const test = regex ? describeRegex(regex, source) : glob && describeGlob(glob);
  const condition = test && ` ${subject === 'url' ? 'that' : `whose ${subject}`} ${test}`;
  return `${exception ? 'An exception for' : 'Matches'} any ${scheme ? `${scheme} ` : ''}URL${place ?? ''}${condition ?? ''}.`;
}

export function describePageRule({ purpose, exception, hosts }: CosmeticRule): string {
  const named = (negated: boolean): string =>
    listed(
      hosts.filter((host) => host.negated === negated).map(({ name }) => code(name)),
      'and',
    );
  const pages = `${named(false) ? `pages of ${named(false)}` : 'all pages'}${named(true) ? `, except those of ${named(true)}` : ''}`;
  return `${exception ? 'Cancels a' : 'A'} page rule (${purpose}) on ${pages}.`;
}
