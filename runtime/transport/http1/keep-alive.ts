import { headerValue, isHeader, type RequestHead, type ResponseHead } from '../../message/head.ts';
import { joinList } from '../../message/header-lines.ts';
import { canonicalMethod } from '../../message/start-line.ts';
import type { HopByHop } from '../../message/streams.ts';
import type { ConnectionSettings } from '../context.ts';
import { isFramingHeader } from './framing.ts';

export const CLOSE_LINE = 'Connection: close';
const token = (name: string): RegExp => new RegExp(`(?:^|[ ,])${name}(?:$|[ ,])`, 'i');
const CLOSE = token('close');
const KEEP_ALIVE = token('keep-alive');
const UPGRADE = token('upgrade');
const TIMEOUT = /^\d+|(?<=timeout=) *\d+/;

const says = (value: string | undefined, word: RegExp): boolean => value !== undefined && word.test(value);

/** Privoxy's rules for the headers that keep an HTTP/1 connection open, applied to one request and its response. */
export class KeepAlive implements HopByHop {
  /** The headers and the config allow another request after the response. */
  persistent = false;
  /** As far as the request and the config go. */
  private wanted = false;
  /** The values seen in the head that is being edited. */
  private connection: string | undefined;
  private proxyConnection: string | undefined;

  /** `tunnelled` is for a request inside an inspected connection. */
  constructor(
    private readonly request: RequestHead,
    private readonly settings: ConnectionSettings,
    private readonly tunnelled = false,
  ) {}

  editRequestLine(line: string): string | undefined {
    const timeout = this.settings['keep-alive-timeout'];
    const value = this.note(line);
    if (isHeader(line, 'keep-alive')) return Number(TIMEOUT.exec(value)?.[0]) < timeout ? line : undefined;
    if (!isHeader(line, 'connection')) return undefined;
    if (timeout <= 0) return UPGRADE.test(value) ? line : CLOSE_LINE;
    // A connection to the server that others can use outlives this client's.
    const shared = this.settings['connection-sharing'] && !this.tunnelled;
    if (!shared || value.toLowerCase() !== 'close') return line;
    return this.request.version === 'HTTP/1.1' ? undefined : 'Connection: keep-alive';
  }

  completeRequest(headers: string[]): void {
    const { request, settings } = this;
    // An NTLM login to a parent takes several CONNECTs on one connection.
    const repeatable = !this.isConnect || settings['enable-proxy-authentication-forwarding'];
    const allowed = settings['keep-alive-timeout'] > 0 && repeatable;
    const lasting = request.version === 'HTTP/1.1';
    const wish = this.connection ?? this.proxyConnection;
    this.wanted = allowed && !says(wish, CLOSE) && (lasting || says(wish, KEEP_ALIVE));
    if (this.connection === undefined && !(allowed && lasting)) {
      headers.push(this.wanted && this.isConnect ? 'Connection: keep-alive' : CLOSE_LINE);
    }
    this.connection = undefined;
    this.proxyConnection = undefined;
  }

  editResponseLine(line: string): string | undefined {
    const value = this.note(line);
    return this.wanted || !isHeader(line, 'connection') || UPGRADE.test(value) ? line : CLOSE_LINE;
  }

  completeResponse({ version }: ResponseHead, headers: string[]): void {
    const lasting = version === 'HTTP/1.1' || says(this.connection, KEEP_ALIVE);
    this.persistent = this.wanted && lasting && !says(this.connection, CLOSE);
    if (!this.persistent) {
      if (this.connection === undefined) headers.push(CLOSE_LINE);
    } else if (this.proxyConnection === undefined && headers.some(isFramingHeader)) {
      headers.push('Proxy-Connection: keep-alive');
    }
  }

  completeLocalResponse(headers: string[], failed: boolean): void {
    this.persistent = this.wanted && !failed && !this.isConnect;
    if (!this.persistent) headers.push(CLOSE_LINE);
    else if (this.request.version === 'HTTP/1.0') headers.push('Connection: keep-alive');
  }

  private get isConnect(): boolean {
    return canonicalMethod(this.request.method) === 'CONNECT';
  }

  private note(line: string): string {
    const value = headerValue(line);
    if (isHeader(line, 'connection')) this.connection = joinList(this.connection, value);
    else if (isHeader(line, 'proxy-connection')) this.proxyConnection = value;
    return value;
  }
}
