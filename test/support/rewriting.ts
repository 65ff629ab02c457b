import assert from 'node:assert/strict';
import { type Logger, SILENT_LOG } from '../../runtime/base/logger.ts';
import { ofLength } from '../../runtime/message/framing.ts';
import type { RequestHead, ResponseHead } from '../../runtime/message/head.ts';
import { PLAIN_ENDING } from '../../runtime/message/streams.ts';
import { parseTunnelTarget } from '../../runtime/message/target.ts';
import { BodyStage } from '../../runtime/pipeline/bodies/body-stage.ts';
import { FilterStage } from '../../runtime/pipeline/bodies/filter-stage.ts';
import type { Client, Environment, Exchange } from '../../runtime/pipeline/exchange/exchange.ts';
import { ProxyState } from '../../runtime/pipeline/exchange/proxy-state.ts';
import { handleRequest, handleResponse } from '../../runtime/pipeline/steps.ts';
import { KeepAlive } from '../../runtime/transport/http1/keep-alive.ts';
import { rulesetOf } from './rules.ts';

/** Mon, 21 Dec 2026 12:00:00 GMT */
export const NOON = Date.UTC(2026, 11, 21, 12);

export interface Rules {
  readonly actions?: string;
  readonly filters?: string;
  readonly config?: string;
  readonly trust?: string;
}

export interface RewriterOptions {
  readonly log?: Partial<Logger>;
  readonly random?: number;
  readonly allowExternalFilters?: boolean;
}

/** The files of a config with these rules. */
export function filesOf({ actions = '', filters = '', config = '', trust }: Rules) {
  const trustLine = trust === undefined ? '' : 'trustfile trust\n';
  return {
    config: `actionsfile a.action\nfilterfile a.filter\n${trustLine}${config}\n`,
    'a.action': `${actions}\n`,
    'a.filter': `${filters}\n`,
    ...(trust !== undefined && { trust: `${trust}\n` }),
  };
}

/** `line` is a URL, or a request line whose version may be left out. */
function requestHead(line: string, headers: readonly string[]): RequestHead {
  const [method, target, version] = line.includes(' ') ? line.split(' ') : ['GET', line];
  return { method, target, version: version === 'HTTP/1.0' ? version : 'HTTP/1.1', headers };
}

export function responseHead(status: number, ...headers: string[]): ResponseHead {
  return { version: 'HTTP/1.1', status, reason: 'Reason', headers };
}

/** The steps of an exchange without sockets, under a clock that a test can move. */
export class Rewriter {
  now = NOON;
  client: Client = { address: '192.0.2.7', listenAddress: '127.0.0.1:8118' };
  readonly environment: Environment;

  private constructor(ruleset: Environment['ruleset'], options: RewriterOptions) {
    this.environment = {
      ruleset,
      state: new ProxyState(),
      log: { ...SILENT_LOG, ...options.log },
      allowExternalFilters: options.allowExternalFilters ?? false,
      now: () => this.now,
      random: () => options.random ?? 0.5,
    };
  }

  static async of(rules: Rules, options: RewriterOptions = {}) {
    return new Rewriter(await rulesetOf(filesOf(rules)), options);
  }

  /** With one section for all URLs. */
  static forAll(actions: string, rules: Rules = {}, options: RewriterOptions = {}) {
    return Rewriter.of({ ...rules, actions: `{${actions}}\n/\n${rules.actions ?? ''}` }, options);
  }

  /** Later requests come from inside an inspected connection. */
  enterTunnel(authority: string) {
    this.client = { ...this.client, tunnel: parseTunnelTarget(authority) };
  }

  request(line: string, ...headers: string[]) {
    const head = requestHead(line, headers);
    const keepAlive = new KeepAlive(head, this.environment.ruleset.settings, this.client.tunnel !== undefined);
    return handleRequest(this.environment, this.client, head, keepAlive);
  }

  forwarded(line: string, ...headers: string[]): Exchange {
    const outcome = this.request(line, ...headers);
    assert(outcome.kind !== 'answer', `${line} was answered by the proxy`);
    return outcome.exchange;
  }

  answered(line: string, ...headers: string[]) {
    const outcome = this.request(line, ...headers);
    assert(outcome.kind === 'answer', `${line} was not answered by the proxy`);
    return outcome.response;
  }

  /** The status of the proxy's own answer, if it gives one. */
  status(line: string, ...headers: string[]) {
    const outcome = this.request(line, ...headers);
    return outcome.kind === 'answer' ? outcome.response.head.status : undefined;
  }

  /** What becomes of a request's header lines, without those that the proxy always adds. */
  sent(...headers: string[]) {
    return this.forwarded('http://a.test/', ...headers).request.headers.filter((line) => !isRoutine(line));
  }

  /** Its `kind` is `answer`, `buffer` where filters hold the body, or else `stream`. */
  respond(head: ResponseHead, line = 'http://a.test/', ...headers: string[]) {
    const exchange = this.forwarded(line, ...headers);
    const outcome = handleResponse(exchange, head, { used: 0 });
    if (outcome.kind === 'answer') return outcome;
    const kind = outcome.stages.some((stage) => stage instanceof FilterStage) ? 'buffer' : 'stream';
    return { ...outcome, kind, exchange, keepAlive: (exchange.hopByHop as KeepAlive).persistent } as const;
  }

  /** The same for a response's header lines. */
  received(...headers: string[]) {
    const outcome = this.respond(responseHead(200, ...headers));
    assert(outcome.kind !== 'answer', 'the response was replaced');
    return outcome.head.headers.filter((line) => !isRoutine(line));
  }

  /** A response after the body filters, which must apply to it. */
  filtered(head: ResponseHead, body: Buffer | string, ...requestHeaders: string[]) {
    const outcome = this.respond(head, 'http://a.test/', ...requestHeaders);
    assert(outcome.kind === 'buffer', 'the body is not held for filters');
    return throughStages(outcome.stages, outcome.head, [typeof body === 'string' ? Buffer.from(body, 'latin1') : body]);
  }
}

function isRoutine(line: string) {
  return line === 'Host: a.test' || line === 'Connection: close';
}

/** A whole response as it comes out of `stages`. Rejects if they abort it. */
export function throughStages(stages: readonly BodyStage[], head: ResponseHead, chunks: readonly Buffer[]) {
  return new Promise<{ head: ResponseHead; body: Buffer }>((resolve, reject) => {
    const output: Buffer[] = [];
    let sent = head;
    const first = BodyStage.link({ resume() {} }, stages, {
      head(changed) {
        sent = changed;
      },
      data: (chunk) => output.push(Buffer.from(chunk)) > 0,
      end: () => resolve({ head: sent, body: Buffer.concat(output) }),
      abort: reject,
    });
    first.head(head, ofLength(Buffer.concat(chunks).length));
    for (const chunk of chunks) first.data(chunk);
    first.end(PLAIN_ENDING);
  });
}
