import type { NetworkRule } from '../../../grammar/lists/ast.ts';
import { asciiHostName } from '../../../grammar/lists/host-names.ts';
import { lowerAscii } from '../../../runtime/base/byte-string.ts';
import { UNKNOWN_PAGE } from '../../../runtime/engine/lists/conditions.ts';
import type { ListRule } from '../model.ts';
import { lowerTest } from '../regex/lower-test.ts';
import { readOptions, type Skipped } from './options.ts';

/** `||host`, where what follows shows that the host ends there. */
const WHOLE_HOST = /^\|\|([^/^:*|?]+)(?<!\.)(?=[/^:])/;

export function compileNetworkRule(node: NetworkRule): { rule: ListRule; badfilter: boolean } | Skipped {
  const options = readOptions(node.options);
  if ('skipped' in options) return options;
  const { conditions, badfilter } = options;
  if (node.exception) conditions.exception = true;
  if (node.exception && options.namesDocument) conditions.wholePage = true;

  if (node.regex) {
    const lowered = lowerTest(node.regex);
    if ('fault' in lowered) return { skipped: 'unsupported regex' };
    conditions.regex = lowered.program;
    const regexLiterals = lowered.literals;
    return { rule: { kind: 'list', node, domain: undefined, subdomains: true, conditions, regexLiterals }, badfilter };
  }

  const text = conditions.matchCase ? node.pattern.text : lowerAscii(node.pattern.text);
  const host = WHOLE_HOST.exec(text);
  const domain = host ? asciiHostName(host[1]) : undefined;
  const rest = text.slice(host?.[0].length);
  if (domain === undefined ? !/^\**$/.test(text) : rest !== '^') conditions.glob = domain ? `||${domain}${rest}` : text;
  if (node.exception && domain && conditions.pages) conditions.pages = [...conditions.pages, UNKNOWN_PAGE];

  const isPlain = domain !== undefined && Object.keys(conditions).length === 0;
  return {
    rule: { kind: 'list', node, domain, subdomains: true, conditions: isPlain ? undefined : conditions },
    badfilter,
  };
}

/** Equal for two rules that mean the same, however their options are spelt or ordered. */
export function meaningOf({ domain, conditions = {} }: ListRule): string {
  return JSON.stringify([domain, Object.entries(conditions).sort(([a], [b]) => (a < b ? -1 : 1))]);
}
