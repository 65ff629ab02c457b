import type { DiagnosticKind } from '../source/diagnostic.ts';

export const CONFIG_SYNTAX_CODES = {
  badForward: {
    code: 'bad-forward',
    severity: 'error',
    summary: 'A forwarding line is malformed. Privoxy would drop it, and send the traffic some other way.',
    example: { config: 'forward-socks5t / 127.0.0.1:9050\n' },
  },
  badAccess: {
    code: 'bad-access-rule',
    severity: 'error',
    summary: 'An access line is malformed. Privoxy would drop it, and let in or keep out the wrong clients.',
    example: { config: 'permit-access 10.0.0.1 10.0.0.2 10.0.0.3\n' },
  },
  badClientTag: {
    code: 'bad-client-tag',
    severity: 'error',
    summary: 'A client-specific tag needs a name and a description.',
    example: { config: 'client-specific-tag no-blocks\n' },
  },
} satisfies Record<string, DiagnosticKind>;
