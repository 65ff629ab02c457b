import type { DiagnosticKind } from '../source/diagnostic.ts';

export const LIST_SYNTAX_CODES = {
  notAList: {
    code: 'not-a-list',
    severity: 'error',
    summary:
      'A file in the place of a block list is empty, an HTML page or of no known format: often a failed download.',
    example: { 'easylist.txt': '<!doctype html>\n<title>404 Not Found</title>\n' },
  },
  badListLine: {
    code: 'bad-list-line',
    severity: 'warning',
    summary: 'A line of a block list cannot be read, and is left out.',
    example: { hosts: '0.0.0.0 ads.example.com\n0.0.0.0 http://track.example.com/\n' },
  },
} satisfies Record<string, DiagnosticKind>;
