import { quote } from '../../../../grammar/source/diagnostic.ts';
import { hasPort, parsePorts } from '../../../../runtime/engine/patterns/ports.ts';
import { blocking, type PatternLintRule } from '../rule.ts';

export const impossiblePort: PatternLintRule = {
  code: 'impossible-port',
  severity: 'warning',
  summary: 'What follows the colon names no port from 1 to 65535, so the pattern can never match.',
  example: blocking('ads.example.com:*'),
  check(pattern) {
    const { ports, text } = pattern;
    if (!ports || ports.text.split(',').some(holdsPort)) return undefined;
    return {
      range: pattern,
      message: `this can never match: ${quote(`:${ports.text}`)} is read as a list of ports, and names none`,
      hint: /^[\da-f]*:[\da-f]*:/i.test(text)
        ? 'an IPv6 address goes between "<" and ">"'
        : 'ports are numbers and ranges, as in ":80,8000-8080"; without the colon, any port matches',
    };
  },
};

function holdsPort(item: string): boolean {
  const range = parsePorts(item);
  return hasPort(range, Math.min(Math.max(range[0], 1), 65535));
}
