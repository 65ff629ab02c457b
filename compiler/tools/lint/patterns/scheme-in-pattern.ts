import { correction } from '../hosts/correction.ts';
import { blocking, type PatternLintRule } from '../rule.ts';

const SCHEME = /^\|?[a-z*?]*:\/\//i;

export const schemeInPattern: PatternLintRule = {
  code: 'scheme-in-pattern',
  severity: 'warning',
  summary: 'A pattern has no scheme. "http://" is read as a host with an empty list of ports, and can never match.',
  example: blocking('http://example.com/promo'),
  check(pattern, source) {
    if (pattern.ports?.text !== '' || !SCHEME.test(pattern.text)) return undefined;
    return {
      range: pattern,
      message: 'this can never match: a pattern has no scheme, so what follows the ":" is read as an empty port',
      ...(correction(source, pattern, pattern.text.replace(SCHEME, '')) ?? { hint: 'start with the host' }),
    };
  },
};
