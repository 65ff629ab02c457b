import type { DiagnosticKind } from '../../../grammar/source/diagnostic.ts';

export const CONFIG_CODES = {
  unknownDirective: {
    code: 'unknown-directive',
    severity: 'warning',
    summary: 'The config has no such directive, so the line is ignored.',
    example: { config: 'toggle 1\nenforce-block 1\n' },
  },
  openWrtFormat: {
    code: 'openwrt-format',
    severity: 'warning',
    summary: "The line is in the format of OpenWrt's /etc/config/privoxy, which Privoxy itself does not read.",
    example: { config: "option confdir '/etc/privoxy'\n" },
  },
  badValue: {
    code: 'bad-directive-value',
    severity: 'error',
    summary: 'The argument of a directive is not of the kind that it takes.',
    example: { config: 'enforce-blocks yes\n' },
  },
  missingArgument: {
    code: 'missing-argument',
    severity: 'warning',
    summary: 'A directive that takes text has none, so the line is ignored.',
    example: { config: 'toggle 1\nactionsfile\n' },
  },
  ignoredText: {
    code: 'ignored-text',
    severity: 'warning',
    summary: 'Only the leading digits of a port or a mask count. What follows them is ignored.',
    example: { config: 'permit-access 192.168.1.0/24:80\n' },
  },
  noEffect: {
    code: 'directive-without-effect',
    severity: 'info',
    summary: 'The directive is accepted and has no effect. The note says why.',
    example: { config: 'templdir templates\n' },
  },
  passwordInBundle: {
    code: 'password-in-bundle',
    severity: 'warning',
    summary: 'A forwarding line has a password, which anyone who can fetch the bundle can read.',
    example: { config: 'forward-socks5 / user:secret@127.0.0.1:1080 .\n' },
  },
  hexadecimal: {
    code: 'hexadecimal-number',
    severity: 'warning',
    summary: 'A number is hexadecimal. Privet reads it as Privoxy 3.0.34 does, but Privoxy 4.2 refuses it.',
    example: { config: 'debug 0x400\n' },
  },
  openProxy: {
    code: 'open-proxy',
    severity: 'warning',
    summary: 'The proxy listens beyond loopback and has no access rules, so anyone who can reach it can use it.',
    example: { config: 'listen-address 0.0.0.0:8118\n' },
  },
} satisfies Record<string, DiagnosticKind>;
