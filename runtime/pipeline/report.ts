import { displayText } from '../base/byte-string.ts';
import { causeOf } from '../base/error-cause.ts';
import { hideCredentials } from '../base/secrets.ts';
import { ExchangeError } from '../message/exchange-error.ts';
import type { Failure } from '../message/failure.ts';
import type { RequestHead } from '../message/head.ts';
import type { RequestOutcome, RequestRecord } from '../message/request-record.ts';
import type { ClientStream } from '../message/streams.ts';
import { enablingRule } from './exchange/enabling-rule.ts';
import type { Exchange } from './exchange/exchange.ts';
import type { Session } from './session.ts';

/** nginx's code for a client that left before it had an answer. */
const CLIENT_LEFT = 499;

/** Privoxy's words for these failures, by which its log parser counts them. */
const CRUNCH_REASONS: Partial<Record<Failure, string>> = {
  'no-such-domain': 'DNS failure',
  'forwarding-failed': 'Forwarding failed',
  'connect-failed': 'Connection failure',
  'server-timeout': 'Connection timeout',
  'no-server-data': 'No server data received',
};

/** Gathers what becomes of one request, and publishes it as a `RequestRecord`. */
export class Report {
  request: RequestHead | undefined;
  exchange: Exchange | undefined;
  /** Set once the proxy has answered by itself. */
  outcome: RequestOutcome | undefined;
  failure: Failure | undefined;
  cause = '';
  isErrorPage = false;
  private readonly startedAt: number;
  /** A tunnel's record is published when it opens. The access log waits for the count of its bytes. */
  private tunnel: RequestRecord | undefined;
  private published = false;

  constructor(
    private readonly session: Session,
    private readonly protocol: ClientStream['protocol'],
  ) {
    this.startedAt = this.isRead ? performance.now() : 0;
  }

  fail(error: unknown): void {
    this.failure = error instanceof ExchangeError ? error.failure : 'internal-error';
    this.cause = causeOf(error);
    if (!this.published)
      this.session.log.error?.(`${this.failure}: ${this.exchange?.target.authority ?? '-'} ${this.cause}`);
  }

  errorPageSent(): void {
    const reason = this.failure && CRUNCH_REASONS[this.failure];
    this.isErrorPage = true;
    if (reason) this.session.log.crunch?.(`${reason}: ${this.url}`);
  }

  tunnelOpened(status: number): void {
    this.tunnel = this.announce('tunnelled', status, 0);
    this.exchange = undefined;
  }

  /** `outcome` overrules what was noted before. `status` is 0 if the client was sent none. */
  publish(outcome: RequestOutcome | undefined, status: number, bytes: number): void {
    const record = this.published
      ? this.tunnel && { ...this.tunnel, bytes }
      : this.announce(outcome ?? this.outcome ?? 'forwarded', status, bytes);
    if (record) this.session.log.access?.(record);
  }

  private get isRead(): boolean {
    const { observer, log } = this.session;
    return observer !== undefined || log.access !== undefined || log.actions !== undefined;
  }

  /** With its scheme and host, but without any password. */
  private get url(): string {
    const { tunnel } = this.session.client;
    const target = this.request?.target ?? '-';
    if (!target.startsWith('/')) return hideCredentials(target);
    return this.exchange?.matched.url ?? (tunnel ? `${tunnel.scheme}://${tunnel.authority}${target}` : target);
  }

  private announce(outcome: RequestOutcome, status: number, bytes: number): RequestRecord | undefined {
    const { exchange, session } = this;
    this.published = true;
    exchange?.environment.state.statistics.count(outcome === 'blocked' ? (exchange.actions.on.block ?? '') : undefined);
    if (!this.isRead) return undefined;
    const record = this.record(outcome, status || CLIENT_LEFT, bytes);
    if (record.rule) session.log.actions?.(describeDecision(record, record.rule));
    session.observer?.requestEnded(record);
    return record;
  }

  private record(outcome: RequestOutcome, status: number, bytes: number): RequestRecord {
    const { exchange, request, failure } = this;
    const elapsed = this.startedAt === 0 ? 0 : performance.now() - this.startedAt;
    const { page, type } = exchange?.decision ?? {};
    const rule =
      exchange && (outcome === 'blocked' || outcome === 'redirected')
        ? enablingRule(exchange, outcome === 'blocked' ? 'block' : 'redirect')
        : undefined;
    return {
      time: new Date(Date.now() - elapsed).toISOString(),
      client: this.session.client.address,
      method: request?.method ?? '-',
      url: displayText(this.url),
      protocol: this.protocol === 'HTTP/2' ? 'HTTP/2.0' : (request?.version ?? 'HTTP/1.1'),
      ...(page !== undefined && { page: displayText(hideCredentials(page)) }),
      ...(type !== undefined && { type }),
      outcome,
      ...(rule && { rule }),
      ...(failure && { failure }),
      ...(exchange?.skippedFilters.length && { skippedFilters: exchange.skippedFilters }),
      status,
      bytes,
      seconds: elapsed / 1000,
      ...(exchange?.filterSeconds !== undefined && { filterSeconds: exchange.filterSeconds }),
    };
  }
}

function describeDecision(
  { outcome, url, page }: RequestRecord,
  { file, line, pattern }: NonNullable<RequestRecord['rule']>,
): string {
  return `${url} was ${outcome} by ${file}:${line} (${pattern})${page === undefined ? '' : ` on the page ${page}`}`;
}
