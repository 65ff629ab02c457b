import type { DiagnosticKind } from '../source/diagnostic.ts';

export const LIST_SYNTAX_CODES = {
  notAList: {
    code: 'not-a-list',
    severity: 'error',
    summary:
      'A file in the place of a block list is empty or an HTML page, as after a failed download, or is in no known format.',
    example: { 'easylist.txt': '<!doctype html>\n<title>404 Not Found</title>\n' },
  },
  badListLine: {
    code: 'bad-list-line',
    severity: 'warning',
    summary: 'A line of a block list cannot be read, and is left out.',
    example: { hosts: '0.0.0.0 ads.example.com\n0.0.0.0 http://track.example.com/\n' },
  },
  badListDirective: {
    code: 'bad-list-directive',
    severity: 'warning',
    summary:
      'An `!#if` has a condition that Privet cannot evaluate, or the `!#if`, `!#else` and `!#endif` lines do not pair up.',
    example: { 'list.txt': '||a.example^\n!#if env_fridge\n||b.example^\n!#endif\n' },
  },
} satisfies Record<string, DiagnosticKind>;
