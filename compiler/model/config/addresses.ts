import { isIP } from 'node:net';
import type { AccessDirective } from '../../../grammar/config/ast.ts';
import { CONFIG_SYNTAX_CODES } from '../../../grammar/config/codes.ts';
import { quote } from '../../../grammar/source/diagnostic.ts';
import type { Word } from '../../../grammar/source/nodes.ts';
import { type Endpoint, HIGHEST_PORT, parseListenAddress, splitHostAndPort } from '../../../runtime/base/endpoint.ts';
import type { AccessRule, AddressRange } from '../../../runtime/engine/settings/settings.ts';
import type { ConfigLine } from '../../load/config-line.ts';
import { CONFIG_CODES } from './codes.ts';

const MAX_MASK_BITS = 128;

/** A bundle must not depend on the compiling machine's /etc/services, so only these names are known. */
const SERVICES = new Map(
  Object.entries({
    ftp: 21,
    ssh: 22,
    telnet: 23,
    smtp: 25,
    domain: 53,
    http: 80,
    www: 80,
    pop3: 110,
    imap: 143,
  }).concat(Object.entries({ https: 443, submission: 587, imaps: 993, pop3s: 995, socks: 1080, 'http-alt': 8080 })),
);

export function readListenAddress(line: ConfigLine): Endpoint | undefined {
  const [, written = '', rest = ''] = /^((?:\[.*?\]|[^:]*):\d+)(.*)$/s.exec(line.argument) ?? [];
  const address = parseListenAddress(written);
  if (!address?.port) {
    const hint = 'write HOST:PORT, such as 127.0.0.1:8118 or [::1]:8118';
    return line.report(CONFIG_CODES.badValue, `${quote(line.argument)} is not an address with a port`, { hint });
  }
  if (rest !== '') line.report(CONFIG_CODES.ignoredText, `${quote(rest)} after the port is ignored`);
  return address;
}

export function checkConsoleAddress(line: ConfigLine): void {
  if (line.argument === '' || parseListenAddress(line.argument)) return;
  const hint = 'write HOST:PORT, such as 127.0.0.1:8119';
  line.report(CONFIG_CODES.badValue, `${quote(line.argument)} is not an address with a port`, { hint });
}

export function readAccessRule(line: ConfigLine<AccessDirective>): AccessRule | undefined {
  const permit = line.name === 'permit-access';
  const source = readAddressRange(line, line.node.source);
  if (!line.node.destination) return source && { permit, source };
  const destination = readAddressRange(line, line.node.destination);
  return source && destination && { permit, source, destination };
}

function readAddressRange(line: ConfigLine, word: Word): AddressRange | undefined {
  const refuse = (message: string, hint = 'write ADDRESS[:PORT][/BITS], with an IPv6 address in brackets'): undefined =>
    line.report(CONFIG_SYNTAX_CODES.badAccess, `${quote(word.text)} ${message}`, { at: word, hint });
  const [, written = '', mask, rest = ''] = /^([^/]*)(?:\/(\d*)(.*))?$/s.exec(word.text) ?? [];
  const address = splitHostAndPort(written);
  const host = address && readHost(address.host);
  if (!address || !host) return refuse('has no valid address or host name');
  const port = address.port === undefined ? 0 : readPort(address.port);
  if (port === undefined) return refuse(`has no port from 0 to ${HIGHEST_PORT}`);
  if (mask === '' || Number(mask) > MAX_MASK_BITS) {
    return refuse('has no valid mask', 'a mask is a number of bits, such as /24');
  }
  if (rest) line.report(CONFIG_CODES.ignoredText, `${quote(rest)} after the mask is ignored`, { at: word });
  return { host, ...(mask !== undefined && { bits: Number(mask) }), ...(port !== 0 && { port }) };
}

/** The URL parser reads IPv4 as the C library does, so `127.1` is 127.0.0.1, and `300.1.1.1` is nothing. */
function readHost(text: string): string | undefined {
  if (text.includes(':')) return isIP(text) ? text : undefined;
  const url = `http://${text}/`;
  return /\w/.test(text) && URL.canParse(url) ? new URL(url).hostname : undefined;
}

function readPort(text: string): number | undefined {
  if (!/^\d+$/.test(text)) return SERVICES.get(text);
  return Number(text) <= HIGHEST_PORT ? Number(text) : undefined;
}
