import type { DiagnosticKind } from '../source/diagnostic.ts';

export const FILTER_SYNTAX_CODES = {
  jobBeforeHeader: {
    code: 'job-before-header',
    severity: 'warning',
    summary: 'A line stands before the first header of a filter file. It belongs to no filter, and is dropped.',
    example: { 'a.filter': 's/a/b/\nFILTER: f Does nothing.\n' },
  },
  mistypedHeader: {
    code: 'mistyped-filter-header',
    severity: 'warning',
    summary:
      'A line looks like the header of a filter, but is not a valid one. It is dropped, and the jobs below it join the filter above.',
    example: { 'a.filter': 'FILTER: f First.\ns/a/b/\nFilter: g Second.\ns/c/d/\n' },
  },
  badJob: {
    code: 'bad-job',
    severity: 'warning',
    summary: 'A line does not have the form s/regex/replacement/options, and is dropped.',
    example: { 'a.filter': 'FILTER: f Hides a box.\nPROMO-BOX\n' },
  },
  badJobRegex: {
    code: 'bad-job-regex',
    severity: 'warning',
    summary: 'The regex of a job is not valid PCRE. The job is dropped.',
    example: { 'a.filter': 'FILTER: f Hides a box.\ns/(promo//\n' },
  },
  missingGroup: {
    code: 'missing-group',
    severity: 'warning',
    summary: 'A replacement refers to a group that its regex does not have. The job is dropped.',
    example: { 'a.filter': 'FILTER: f Widens a box.\ns/(width=)50/$1100/\n' },
  },
  secondCommand: {
    code: 'second-filter-command',
    severity: 'error',
    summary: 'An external filter is one command, on one logical line.',
    example: { 'a.filter': 'EXTERNAL-FILTER: f Sorts.\nsort\nuniq\n' },
  },
  unsupportedJob: {
    code: 'unsupported-job',
    severity: 'warning',
    summary: 'A job uses one of the few PCRE constructs that Privet cannot run exactly. The job is dropped.',
    example: { 'a.filter': 'FILTER: f Drops a letter.\ns/\\X//\n' },
  },
} satisfies Record<string, DiagnosticKind>;
