// Privoxy's rules for the headers that keep a connection open.
import { headerValue, type RequestHead, type ResponseHead } from '../../message/head.ts';
import { isMethod } from '../exchange/destination.ts';
import { type Edits, joinList, type Pass } from './edit.ts';

const CLOSE_LINE = 'Connection: close';
const token = (name: string): RegExp => new RegExp(`(?:^|[ ,])${name}(?:$|[ ,])`, 'i');
const CLOSE = token('close');
const KEEP_ALIVE = token('keep-alive');
const UPGRADE = token('upgrade');
const TIMEOUT = /^\d+|(?<=timeout=) *\d+/;

const timeoutOf = ({ exchange }: Pass): number => exchange.environment.ruleset.settings['keep-alive-timeout'];
const says = (value: string | undefined, word: RegExp): boolean => value !== undefined && word.test(value);

export const CLIENT_CONNECTION_EDITS: Edits = {
  connection(line, pass) {
    const value = headerValue(line);
    pass.connection = joinList(pass.connection, value);
    if (timeoutOf(pass) <= 0) return UPGRADE.test(value) ? line : CLOSE_LINE;
    const { environment, client, received } = pass.exchange;
    // A connection to the server that others can use outlives this client's.
    const shared = environment.ruleset.settings['connection-sharing'] && !client.tunnel;
    if (!shared || value.toLowerCase() !== 'close') return line;
    return received.version === 'HTTP/1.1' ? undefined : 'Connection: keep-alive';
  },
  'proxy-connection'(line, pass) {
    pass.proxyConnection = headerValue(line);
    return undefined;
  },
  'keep-alive': (line, pass) => (Number(TIMEOUT.exec(headerValue(line))?.[0]) < timeoutOf(pass) ? line : undefined),
};

/** Adds the Connection line that a request lacks, and tells whether its client may send another. */
export function settleClientConnection(request: RequestHead, headers: string[], pass: Pass): boolean {
  const allowed = timeoutOf(pass) > 0 && !isMethod(request, 'CONNECT');
  const lasting = request.version === 'HTTP/1.1';
  if (pass.connection === undefined && !(allowed && lasting)) headers.push(CLOSE_LINE);
  const wish = pass.connection ?? pass.proxyConnection;
  return allowed && !says(wish, CLOSE) && (lasting || says(wish, KEEP_ALIVE));
}

export const SERVER_CONNECTION_EDITS: Edits = {
  connection(line, pass) {
    const value = headerValue(line);
    pass.connection = joinList(pass.connection, value);
    return pass.exchange.keepAlive || UPGRADE.test(value) ? line : CLOSE_LINE;
  },
  'proxy-connection'(line, pass) {
    pass.proxyConnection = headerValue(line);
    return line;
  },
};

/** Adds the connection lines that a response lacks, and tells whether the client's connection outlives it. */
export function settleServerConnection(response: ResponseHead, headers: string[], pass: Pass): boolean {
  const lasting = response.version === 'HTTP/1.1' || says(pass.connection, KEEP_ALIVE);
  const keepAlive = pass.exchange.keepAlive && lasting && !says(pass.connection, CLOSE);
  if (!keepAlive && pass.connection === undefined) headers.push(CLOSE_LINE);
  if (keepAlive && pass.hasLength && pass.proxyConnection === undefined) headers.push('Proxy-Connection: keep-alive');
  return keepAlive;
}
