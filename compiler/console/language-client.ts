import type { EditorPosition } from '../tools/language/types.ts';
import type { Draft } from './api-types.ts';
import type { Completions, DraftAnalysis, LanguageQuestion } from './language-thread.ts';
import { OnDemandThread } from './on-demand-thread.ts';
import type { RunningRules } from './running-rules.ts';

/** The thread holds every parsed list, so it ends when nobody has typed for this long. */
const IDLE_TIMEOUT_MS = 300_000;

/** Sends requests to the language service's thread, one at a time, and starts it on demand. */
export class LanguageClient {
  private readonly thread: OnDemandThread<LanguageQuestion, { result?: unknown; error?: string }>;

  constructor(project: RunningRules['request']) {
    // The build writes this file beside every chunk.
    this.thread = new OnDemandThread(new URL('language-thread.js', import.meta.url), IDLE_TIMEOUT_MS, project);
  }

  analyse(draft: Draft): Promise<DraftAnalysis> {
    return this.ask(draft);
  }

  complete(draft: Draft, position: EditorPosition): Promise<Completions> {
    return this.ask({ ...draft, position });
  }

  private async ask<Result>(question: LanguageQuestion): Promise<Result> {
    const { result, error } = await this.thread.ask(question);
    if (error !== undefined) throw new Error(error);
    return result as Result;
  }
}
