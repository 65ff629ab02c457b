import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { Semaphore } from '../../runtime/base/semaphore.ts';
import type { EditorPosition } from '../tools/language/types.ts';
import type { Draft } from './api-types.ts';
import type { Completions, DraftAnalysis, LanguageQuestion } from './language-thread.ts';
import type { RunningRules } from './running-rules.ts';

/** The thread holds every parsed list, so it ends when nobody has typed for this long. */
const IDLE_TIMEOUT_MS = 300_000;

/** Sends requests to the language service's thread, one at a time, and starts it on demand. */
export class LanguageClient {
  private readonly lock = new Semaphore(1);
  private thread: Worker | undefined;
  private idleTimer: NodeJS.Timeout | undefined;

  constructor(private readonly project: RunningRules['request']) {}

  analyse(draft: Draft): Promise<DraftAnalysis> {
    return this.ask(draft);
  }

  complete(draft: Draft, position: EditorPosition): Promise<Completions> {
    return this.ask({ ...draft, position });
  }

  private ask<Result>(question: LanguageQuestion): Promise<Result> {
    return this.lock.run(async () => {
      clearTimeout(this.idleTimer);
      this.thread ??= this.start();
      this.thread.postMessage(question);
      const [{ result, error }] = await once(this.thread, 'message');
      this.idleTimer = setTimeout(() => this.stop(), IDLE_TIMEOUT_MS).unref();
      if (error !== undefined) throw new Error(error);
      return result;
    });
  }

  private start(): Worker {
    // The build writes this file beside every chunk.
    const thread = new Worker(new URL('language-thread.js', import.meta.url), { workerData: this.project });
    return thread.on('error', () => this.stop());
  }

  private stop(): void {
    void this.thread?.terminate();
    this.thread = undefined;
  }
}
