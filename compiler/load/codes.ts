import type { DiagnosticKind } from '../../grammar/source/diagnostic.ts';

export const INPUT_CODES = {
  unreadableFile: {
    code: 'unreadable-file',
    severity: 'error',
    summary: 'An input, or a file that the config names, is missing, unreadable, too large, or a bundle already.',
    example: { config: 'actionsfile absent.action\n' },
  },
  badListUrl: {
    code: 'bad-list-url',
    severity: 'error',
    summary: 'Only a list can be subscribed to, and only at a valid http or https URL.',
    example: { config: 'blocklist ftp://lists.example/ads.txt\n' },
  },
  listNotFetched: {
    code: 'list-not-fetched',
    severity: 'error',
    summary: 'A subscribed list has no copy that matches privet.lock. "privet update" fetches it.',
    example: { config: 'blocklist https://lists.example/ads.txt\n' },
  },
  insecureListUrl: {
    code: 'insecure-list-url',
    severity: 'warning',
    summary: 'A list is subscribed to over plain http, so anyone on the way can change what is blocked.',
    example: { config: 'blocklist http://lists.example/ads.txt\n' },
  },
  missingInclude: {
    code: 'missing-include',
    severity: 'warning',
    summary: 'The file that an !#include names cannot be read or lies outside the folder of its list.',
    example: { 'list.txt': '||ads.example^\n!#include absent.txt\n' },
  },
} satisfies Record<string, DiagnosticKind>;
