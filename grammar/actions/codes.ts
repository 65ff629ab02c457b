import type { DiagnosticKind } from '../source/diagnostic.ts';

export const ACTIONS_SYNTAX_CODES = {
  badSectionHeader: {
    code: 'bad-section-header',
    severity: 'error',
    summary: 'The braces of a section header, or of a parameter in it, do not pair up.',
    example: { 'user.action': '{+block{Banners.}\n+handle-as-image}\nads.example.com\n' },
  },
  badAlias: {
    code: 'bad-alias',
    severity: 'error',
    summary: 'A line under {{alias}} is not of the form "name = actions".',
    example: { 'user.action': '{{alias}}\nfragile = {-block -filter}\n' },
  },
  badSpecialHeader: {
    code: 'bad-special-header',
    severity: 'error',
    summary:
      'Only {{settings}}, {{description}} and {{alias}} may stand in double braces: once each, in this order, before the first section.',
    example: { 'user.action': '{-block}\nexample.com\n{{alias}}\nfragile = -block\n' },
  },
  textBeforeHeader: {
    code: 'text-before-header',
    severity: 'error',
    summary: 'An actions file must begin with a header, which says what to do with the patterns below it.',
    example: { 'user.action': 'ads.example.com\n' },
  },
} satisfies Record<string, DiagnosticKind>;
