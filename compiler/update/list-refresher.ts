import { once } from 'node:events';
import path from 'node:path';
import { Worker } from 'node:worker_threads';
import { causeOf } from '../../runtime/base/error-cause.ts';
import type { Logger } from '../../runtime/base/logger.ts';
import { lockedUrl } from '../load/list-url.ts';
import type { Subscription } from '../load/project.ts';
import { printable } from '../tools/report/terminal.ts';
import { readCheckLog } from './check-log.ts';
import { describeResult } from './describe-result.ts';
import type { ListResult } from './update-list.ts';
import type { UpdateReport, UpdateRequest } from './update-lists.ts';

/** Timers stand still while a machine sleeps, so the clock is read this often instead. */
const TICK_MS = 5000;
const FIRST_RETRY_MS = { missing: 5000, stale: 60_000 };
const LONGEST_RETRY_MS = 3_600_000;
const LONGEST_RETRY_AFTER_MS = 24 * 3_600_000;

/** Times are in milliseconds since 1970. What is unknown until a first check is absent. */
interface ListStatus {
  /** The `name` of the list's file in the project and in the bundle. */
  readonly name: string;
  /** Whether it has a copy that is in force. */
  readonly available: boolean;
  readonly checkedAt?: number;
  readonly dueAt: number;
  /** The total for the list and its includes. */
  readonly bytes?: number;
  readonly rules?: number;
  /** Why the last attempt failed. */
  readonly error?: string;
}

type Update = (request: UpdateRequest, signal: AbortSignal) => Promise<UpdateReport>;

async function updateOnThread(request: UpdateRequest, signal: AbortSignal): Promise<UpdateReport> {
  // The build writes this file beside every chunk.
  const thread = new Worker(new URL('update-thread.js', import.meta.url), { workerData: request });
  return (await once(thread, 'message', { signal }).finally(() => thread.terminate()))[0];
}

/** Keeps the subscriptions of `privet run` fresh. It only writes their files: whoever watches those recompiles. */
export class ListRefresher {
  private subscriptions: readonly Subscription[] = [];
  /** The last attempt at each list: the failures in a row, their cause, and when the next attempt may be. */
  private readonly attempts = new Map<string, { failures: number; cause?: string; notBefore: number }>();
  private readonly stopped = new AbortController();
  private queue: Promise<unknown> = Promise.resolve();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly request: Pick<UpdateRequest, 'inputs' | 'confdir' | 'listen'>,
    private readonly log: Pick<Logger, 'notice' | 'alert'>,
    private readonly update: Update = updateOnThread,
  ) {}

  /** Takes the subscriptions of the latest compile, and from then on fetches each one when it is due. */
  follow(subscriptions: readonly Subscription[]): void {
    this.subscriptions = subscriptions;
    if (subscriptions.length > 0) this.scheduleTick(0);
  }

  /** Resolves to whether any list has arrived. */
  async fetchMissing(): Promise<boolean> {
    const results = await this.fetch(({ available, dueAt }, now) => !available && dueAt <= now);
    return results.some(({ outcome }) => outcome !== 'failed');
  }

  refreshDue(): Promise<readonly ListResult[]> {
    return this.fetch(({ dueAt }, now) => dueAt <= now);
  }

  /** Checks the list with this name, or all of them, whether due or not. */
  updateNow(name?: string): Promise<readonly ListResult[]> {
    return this.fetch((list) => name === undefined || list.name === name);
  }

  async status(): Promise<ListStatus[]> {
    const folders = new Set(this.subscriptions.map(({ config }) => path.dirname(config)));
    const logs = new Map(
      await Promise.all([...folders].map(async (folder) => [folder, await readCheckLog(folder)] as const)),
    );
    return this.subscriptions.map(({ url, name, config, available }) => {
      const check = available ? logs.get(path.dirname(config))?.get(lockedUrl(new URL(url))) : undefined;
      const attempt = this.attempts.get(name);
      // A check in the future means that the clock has been set back.
      const expiresAt = check && check.checkedAt <= Date.now() ? check.checkedAt + check.expiryMs : 0;
      const notBefore = attempt && (available || attempt.failures > 0) ? attempt.notBefore : 0;
      const { checkedAt, bytes, rules } = check ?? {};
      return { name, available, checkedAt, dueAt: Math.max(expiresAt, notBefore), bytes, rules, error: attempt?.cause };
    });
  }

  stop(): void {
    this.stopped.abort();
    clearTimeout(this.timer);
  }

  private scheduleTick(delayMs: number): void {
    clearTimeout(this.timer);
    if (this.stopped.signal.aborted) return;
    this.timer = setTimeout(() => this.refreshDue().then(() => this.scheduleTick(TICK_MS)), delayMs).unref();
  }

  /** One update runs at a time, and chooses its lists only when it starts. It never rejects. */
  private fetch(isWanted: (list: ListStatus, now: number) => boolean): Promise<readonly ListResult[]> {
    const done = this.queue.then(async () => {
      const lists = (await this.status()).filter((list) => isWanted(list, Date.now()));
      if (lists.length === 0 || this.stopped.signal.aborted) return [];
      for (const { name, available } of lists) if (!available) this.log.notice(`Fetching the list ${name}`);
      const results = await this.attempt(lists);
      if (!this.stopped.signal.aborted) for (const result of results) this.record(result);
      return results;
    });
    this.queue = done;
    return done;
  }

  private async attempt(lists: readonly ListStatus[]): Promise<readonly ListResult[]> {
    let cause = 'the config no longer names it';
    let results: readonly ListResult[] = [];
    try {
      const report = await this.update({ ...this.request, only: lists.map(({ name }) => name) }, this.stopped.signal);
      const error = report.diagnostics.find(({ severity }) => severity === 'error');
      if (error) cause = `${error.file}:${error.line}: ${error.message}`;
      results = report.results;
    } catch (error) {
      cause = causeOf(error);
    }
    const untried = lists.filter(({ name }) => !results.some((result) => result.name === name));
    return [
      ...results,
      ...untried.map(
        ({ name, available }) => ({ name, outcome: 'failed', cause, hasCopy: available, retryAfterMs: 0 }) as const,
      ),
    ];
  }

  private record(result: ListResult): void {
    const { name } = result;
    const line = printable(`The list ${describeResult(result)}`);
    if (result.outcome !== 'failed') {
      this.subscriptions = this.subscriptions.map((each) => (each.name === name ? { ...each, available: true } : each));
      // Without this, an unwritable check log would make the list due again at once.
      this.attempts.set(name, { failures: 0, notBefore: Date.now() + LONGEST_RETRY_MS });
      if (result.outcome !== 'unchanged') this.log.notice(line);
      return;
    }
    const failures = this.attempts.get(name)?.failures ?? 0;
    const backoff = Math.min(FIRST_RETRY_MS[result.hasCopy ? 'stale' : 'missing'] * 2 ** failures, LONGEST_RETRY_MS);
    const notBefore = Date.now() + Math.max(backoff, Math.min(result.retryAfterMs, LONGEST_RETRY_AFTER_MS));
    this.attempts.set(name, { failures: failures + 1, cause: result.cause, notBefore });
    this.log.alert(line);
  }
}
