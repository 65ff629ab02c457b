import type { DiagnosticKind } from '../../../grammar/source/diagnostic.ts';

export const FILTER_CODES = {
  unsupportedJob: {
    code: 'unsupported-job',
    severity: 'warning',
    summary: 'A job uses one of the few PCRE constructs that Privet cannot run exactly. The job is dropped.',
    example: { 'a.filter': 'FILTER: f Drops a letter.\ns/\\X//\n' },
  },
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
