import type { DiagnosticKind } from '../source/diagnostic.ts';

export const PATTERN_CODES = {
  badPattern: {
    code: 'bad-pattern',
    severity: 'error',
    summary: 'A URL pattern cannot be split into host, ports and path, or a tag pattern is empty.',
    example: { 'user.action': '{+block{Local.}}\n<::1>8080\n' },
  },
  badPatternRegex: {
    code: 'bad-pattern-regex',
    severity: 'error',
    summary: 'The path, host regex or tag of a pattern is not valid PCRE.',
    example: { 'user.action': '{+block{Banners.}}\nexample.com/(ads|banners/\n' },
  },
} satisfies Record<string, DiagnosticKind>;
