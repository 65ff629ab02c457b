import type { DiagnosticKind } from '../../grammar/source/diagnostic.ts';

const inSection = (header: string): Record<string, string> => ({ 'user.action': `{${header}}\nexample.com\n` });

export const MODEL_CODES = {
  unknownAction: {
    code: 'unknown-action',
    severity: 'error',
    summary: 'A name is neither an action with its sign, nor an alias defined further up in the same file.',
    example: inSection('+blok{Banners.}'),
  },
  retiredAction: {
    code: 'retired-action',
    severity: 'warning',
    summary: 'Privoxy no longer has this action, and ignores it.',
    example: inSection('+kill-popups'),
  },
  badParameter: {
    code: 'bad-parameter',
    severity: 'error',
    summary:
      'An action lacks its parameter, has one but takes none, or has one that would make Privoxy exit when a request reached it.',
    example: inSection('+delay-response{soon}'),
  },
  oddParameter: {
    code: 'odd-parameter',
    severity: 'warning',
    summary: 'Privoxy survives this parameter, but does something else with it than its author is likely to want.',
    example: inSection('+fast-redirects{always}'),
  },
  blockWithoutReason: {
    code: 'block-without-reason',
    severity: 'warning',
    summary: 'A block has no reason for its page to show.',
    example: inSection('+block'),
  },
  missingFilter: {
    code: 'missing-filter',
    severity: 'warning',
    summary: 'An action names a filter or tagger that no filter file defines, and so does nothing.',
    example: { ...inSection('+filter{baners}'), 'user.filter': 'FILTER: banners Removes banners.\ns/<ad>//g\n' },
  },
  missingCommand: {
    code: 'missing-command',
    severity: 'error',
    summary: 'An action names an external filter that no filter file defines.',
    example: inSection('+external-filter{tidy}'),
  },
  newerVersion: {
    code: 'newer-version',
    severity: 'error',
    summary: 'The file says that it needs a later version than Privoxy 4.2.0, which Privet follows.',
    example: { 'user.action': '{{settings}}\nfor-privoxy-version=5.0.0\n' },
  },
  badVersion: {
    code: 'bad-version',
    severity: 'warning',
    summary: 'The value of for-privoxy-version is not a version number, and is ignored.',
    example: { 'user.action': '{{settings}}\nfor-privoxy-version=latest\n' },
  },
  unsupportedPattern: {
    code: 'unsupported-pattern',
    severity: 'error',
    summary:
      "A pattern's regex is valid PCRE, but uses a construct that Privet cannot run with exactly PCRE's meaning.",
    example: { 'user.action': '{+block{Banners.}}\n/ads/\\X\n' },
  },
  aliasExpansion: {
    code: 'alias-expansion',
    severity: 'error',
    summary: 'The aliases of one file expand to more than two million actions in all.',
    example: {},
  },
} satisfies Record<string, DiagnosticKind>;
