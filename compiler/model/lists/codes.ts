import type { DiagnosticKind } from '../../../grammar/source/diagnostic.ts';

export const LIST_CODES = {
  notASink: {
    code: 'not-a-sink',
    severity: 'warning',
    summary:
      'A line of a hosts file or of a list for a DNS server gives a name a real address or resolver. It blocks nothing there, and so it blocks nothing here.',
    example: { hosts: '0.0.0.0 ads.example.com\n192.0.2.7 printer.example.com\n' },
  },
  unsupportedListRule: {
    code: 'unsupported-list-rule',
    severity: 'warning',
    summary:
      'A list has rules of a kind that Privet does not carry out, such as address ranges. The first of each kind is reported.',
    example: { 'list.txt': 'ads.example.com\n192.0.2.0/24\n' },
  },
  skippedException: {
    code: 'skipped-exception',
    severity: 'warning',
    summary:
      'An exception has an option that Privet does not carry out. It is skipped, so the blocks that it was to lift stay.',
    example: { 'list.txt': '||ads.example.com^\n@@||ads.example.com^$app=player\n' },
  },
  neverMatches: {
    code: 'list-rule-never-matches',
    severity: 'warning',
    summary: 'No request can match a rule of a list, so it is left out.',
    example: { 'list.txt': '||ads.example.com^$script,~script\n' },
  },
  readAsHostName: {
    code: 'read-as-host-name',
    severity: 'warning',
    summary:
      'A bare word or file name in an Adblock list is read as a host name, as in uBlock Origin, and not as part of a URL.',
    example: { 'list.txt': '||ads.example.com^\nbanner.gif\n' },
  },
  allowlistAsBlocklist: {
    code: 'allowlist-as-blocklist',
    severity: 'warning',
    summary: 'The name or title of a list says that it allows, but it is given as a block list.',
    example: { 'whitelist.txt': 'login.example.com\n' },
  },
} satisfies Record<string, DiagnosticKind>;
