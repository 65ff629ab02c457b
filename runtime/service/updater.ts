import { causeOf } from '../base/error-cause.ts';
import type { Logger } from '../base/logger.ts';
import type { RuleSource, Rules } from './rule-source.ts';

export type UpdateResult = 'applied' | 'unchanged' | 'failed';

/** Looks for new rules again and again, one look at a time, and keeps count of how that went. */
export class Updater {
  lastPoll: Date | undefined;
  /** Why the last look failed. Absent after one that did not. */
  lastError: string | undefined;
  readonly results: Record<UpdateResult, number> = { applied: 0, unchanged: 0, failed: 0 };
  #timer: NodeJS.Timeout | undefined;
  #forced = false;
  #stopped = false;

  constructor(
    private readonly source: RuleSource,
    private readonly log: Logger,
    private readonly install: (rules: Rules) => Promise<void>,
  ) {}

  start(): void {
    if (!this.#stopped) this.#timer = setTimeout(() => this.lookNow(), this.#forced ? 0 : this.source.pause());
  }

  /** Resolves after one look, and goes on by itself. */
  async lookNow(): Promise<void> {
    const forced = this.#forced;
    this.#forced = false;
    this.#timer = undefined;
    await this.look(forced);
    this.start();
  }

  /** Looks at once, or as soon as the look under way has ended. */
  refresh(): void {
    this.#forced = true;
    if (this.#timer === undefined) return;
    clearTimeout(this.#timer);
    this.start();
  }

  stop(): void {
    this.#stopped = true;
    clearTimeout(this.#timer);
  }

  private async look(forced: boolean): Promise<void> {
    try {
      const finding = await this.source.next(forced);
      if (finding === 'untouched' || this.#stopped) return;
      if (finding !== 'current') await this.install(finding);
      this.record(finding === 'current' ? 'unchanged' : 'applied');
    } catch (error) {
      this.record('failed', causeOf(error));
      this.log.alert(`No update from ${this.source.name}: ${this.lastError}`);
    }
  }

  private record(result: UpdateResult, error?: string): void {
    this.results[result]++;
    this.lastPoll = new Date();
    this.lastError = error;
  }
}
