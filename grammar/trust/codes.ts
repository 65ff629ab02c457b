import type { DiagnosticKind } from '../source/diagnostic.ts';

export const TRUST_CODES = {
  emptyEntry: {
    code: 'empty-trust-entry',
    severity: 'warning',
    summary: 'A line of the trust file has a sign and no pattern, so it is skipped.',
    example: { config: 'trustfile trust\n', trust: '~\n' },
  },
} satisfies Record<string, DiagnosticKind>;
