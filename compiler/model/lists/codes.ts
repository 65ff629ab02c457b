import type { DiagnosticKind } from '../../../grammar/source/diagnostic.ts';

export const LIST_CODES = {
  notASink: {
    code: 'not-a-sink',
    severity: 'warning',
    summary:
      'A line of a hosts file gives a name a real address. It blocks nothing there, and so it blocks nothing here.',
    example: { hosts: '0.0.0.0 ads.example.com\n192.0.2.7 printer.example.com\n' },
  },
} satisfies Record<string, DiagnosticKind>;
