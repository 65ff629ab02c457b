import type { PcreBranch } from '../../../../grammar/pcre/ast.ts';
import { blocking, type Finding, type PathLintRule } from '../rule.ts';

export const impossiblePath: PathLintRule = {
  code: 'impossible-path',
  severity: 'warning',
  summary: 'A path requires a space, or text before a "^" or after a "$". The pattern can never match.',
  example: blocking('example.com/ads^'),
  check(path) {
    const { text } = path;
    // (*ACCEPT) ends a match before the rest is tried.
    if (!/[ ^]|\$./.test(text) || text.includes('(*ACCEPT')) return undefined;
    const findings = path.regex.branches.map(obstacleIn);
    return findings.includes(undefined) ? undefined : findings[0];
  },
};

function obstacleIn({ items }: PcreBranch): Finding | undefined {
  const isText = items.map(({ kind }) => kind === 'PcreLiteral');
  const [firstText, lastText] = [isText.indexOf(true), isText.lastIndexOf(true)];
  for (const [index, range] of items.entries()) {
    if (range.kind === 'PcreLiteral' && range.text.includes(' ')) {
      return { range, message: 'this can never match: a URL holds no blank', hint: 'clients send a blank as "%20"' };
    }
    if (range.kind !== 'PcreAnchor' || firstText < 0) continue;
    if (range.symbol === '^' && index > firstText) {
      const hint = 'a path is anchored already; for the separator of Adblock rules, write "([/?&=]|$)"';
      return { range, message: 'this can never match: "^" is the start of the path, and text comes before it', hint };
    }
    if (range.symbol === '$' && index < lastText) {
      const hint = 'write "\\$" for the character; the options of Adblock rules mean nothing here';
      return { range, message: 'this can never match: "$" is the end of the path, and text comes after it', hint };
    }
  }
  return undefined;
}
