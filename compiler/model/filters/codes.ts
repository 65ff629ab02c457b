import type { DiagnosticKind } from '../../../grammar/source/diagnostic.ts';

export const FILTER_CODES = {
  missingCommand: {
    code: 'missing-filter-command',
    severity: 'warning',
    summary: 'An external filter has no command, and does nothing.',
    example: { 'a.filter': 'EXTERNAL-FILTER: f Sorts.\n' },
  },
  badRedirectJob: {
    code: 'bad-redirect-job',
    severity: 'warning',
    summary: 'A redirect that starts with "s" is read as a job. This one is faulty, so it never redirects.',
    example: { 'a.action': '{+redirect{site.html}}\nexample.com\n' },
  },
} satisfies Record<string, DiagnosticKind>;
