import { BROKEN_CLASS } from '../../../../runtime/engine/patterns/label-glob.ts';
import { blocking, type HostLintRule } from '../rule.ts';
import { correction } from './correction.ts';
import { firstImpossibleToken } from './impossible-host.ts';

const IPV6_IN_BRACKETS = /^\[([\da-f]*:[\da-f:.]*)\]/i;

export const brokenHostClass: HostLintRule = {
  code: 'broken-host-class',
  severity: 'warning',
  summary: 'A class in a host is not closed within its label, or ends in a dash. The pattern can never match.',
  example: blocking('ads[0-9.example.com'),
  check(host, pattern, source) {
    if (firstImpossibleToken(host.name) !== BROKEN_CLASS) return undefined;
    if (IPV6_IN_BRACKETS.test(pattern.text)) {
      return {
        range: pattern,
        message: 'this can never match: in a pattern, an IPv6 address goes between "<" and ">"',
        ...correction(source, pattern, pattern.text.replace(IPV6_IN_BRACKETS, '<$1>')),
      };
    }
    return {
      range: host,
      message: 'this can never match: a "[" starts a class that is not properly closed',
      hint: 'a class, as in "ads[0-9].example.com", cannot hold a dot, a colon or a slash, or end in "-"',
    };
  },
};
