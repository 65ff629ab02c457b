import type { DiagnosticKind } from '../../grammar/source/diagnostic.ts';

export const INPUT_CODES = {
  unreadableFile: {
    code: 'unreadable-file',
    severity: 'error',
    summary: 'An input, or a file that the config names, is missing, unreadable, too large, or a bundle already.',
    example: { config: 'actionsfile absent.action\n' },
  },
} satisfies Record<string, DiagnosticKind>;
