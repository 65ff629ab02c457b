import { causeOf } from '../base/error-cause.ts';
import type { Logger } from '../base/logger.ts';
import type { LoadedBundle, RuleSource } from './rule-source.ts';
import { followWorkingFolder } from './working-folder.ts';

export type UpdateResult = 'applied' | 'unchanged' | 'failed';

/** Checks for updates on a timer, one check at a time, and counts the results. */
export class Updater {
  lastPoll: Date | undefined;
  /** Why the last check failed. Absent after a successful one. */
  lastError: string | undefined;
  readonly results: Record<UpdateResult, number> = { applied: 0, unchanged: 0, failed: 0 };
  private timer: NodeJS.Timeout | undefined;
  private forced = false;
  private stopped = false;
  /** Each resolves a promise of `refresh`. */
  private readonly refreshing: (() => void)[] = [];

  constructor(
    private readonly source: RuleSource,
    private readonly log: Logger,
    private readonly install: (rules: LoadedBundle) => Promise<void>,
    private readonly onErrorChange?: (error: string | undefined) => void,
  ) {}

  start(): void {
    if (!this.stopped) this.timer = setTimeout(() => this.checkNow(), this.forced ? 0 : this.source.pause());
  }

  /** Resolves after one check, and schedules the next. */
  async checkNow(): Promise<void> {
    const forced = this.forced;
    this.forced = false;
    this.timer = undefined;
    const waiting = this.refreshing.splice(0);
    await this.check(forced);
    for (const resolve of waiting) resolve();
    this.start();
  }

  /** Checks at once, or as soon as the check in progress has ended, and resolves after that new check. */
  refresh(): Promise<void> {
    this.forced = true;
    if (this.timer !== undefined) {
      clearTimeout(this.timer);
      this.start();
    }
    return new Promise((resolve) => this.refreshing.push(resolve));
  }

  stop(): void {
    this.stopped = true;
    clearTimeout(this.timer);
  }

  private async check(forced: boolean): Promise<void> {
    followWorkingFolder();
    try {
      const result = await this.source.next(forced);
      if (result === 'untouched' || this.stopped) return;
      if (result !== 'current') await this.install(result);
      this.record(result === 'current' ? 'unchanged' : 'applied');
    } catch (error) {
      this.record('failed', causeOf(error));
      this.log.alert(`No update from ${this.source.name}: ${this.lastError}`);
    }
  }

  private record(result: UpdateResult, error?: string): void {
    this.results[result]++;
    this.lastPoll = new Date();
    if (error !== this.lastError) this.onErrorChange?.(error);
    this.lastError = error;
  }
}
