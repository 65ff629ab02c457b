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
    summary: 'The path, host regex or tag of a pattern is not valid PCRE, or uses syntax that Privet lacks.',
    example: { 'user.action': '{+block{Banners.}}\nexample.com/(ads|banners/\n' },
  },
  legacyRegex: {
    code: 'legacy-regex',
    severity: 'warning',
    summary:
      'A regex is valid in PCRE 8, which Privoxy 3.0.34 uses, but not in PCRE2, which Privoxy 4.2 uses. Privet reads it as PCRE 8 does.',
    example: { 'user.action': '{+block{Banners.}}\nexample.com/[\\w-.]+/banner\n' },
  },
} satisfies Record<string, DiagnosticKind>;
