// Runs the language service on a thread of its own, since it parses whole lists while the proxy must go on serving.
import { workerData } from 'node:worker_threads';
import { causeOf } from '../../runtime/base/error-cause.ts';
import { LanguageService } from '../tools/language/language-service.ts';
import type { EditorPosition } from '../tools/language/types.ts';
import { answerRequests } from './answer-requests.ts';
import type { Draft } from './api-types.ts';

/** A longer file is not highlighted: all of its tokens would travel after every pause in typing. */
const MAX_HIGHLIGHTED_LENGTH = 500_000;
const MAX_DIAGNOSTICS = 500;

/** With a position it asks for completions, and without one for an analysis. */
export interface LanguageQuestion extends Draft {
  readonly position?: EditorPosition;
}

export type DraftAnalysis = Awaited<ReturnType<typeof analyse>>;
export type Completions = Awaited<ReturnType<LanguageService['complete']>>;

const service = new LanguageService(workerData);
let open: string | undefined;

async function analyse({ path, text }: Draft) {
  return {
    diagnostics: (await service.diagnostics(path)).slice(0, MAX_DIAGNOSTICS),
    tokens: text.length > MAX_HIGHLIGHTED_LENGTH ? [] : await service.tokens(path),
  };
}

answerRequests(async (question: LanguageQuestion) => {
  const { path, text, position } = question;
  try {
    // Files are saved one at a time, so the draft of another must not count.
    if (open !== undefined && open !== path) service.close(open);
    open = path;
    service.setText(path, text);
    return { result: await (position ? service.complete(path, position) : analyse(question)) };
  } catch (error) {
    return { error: causeOf(error) };
  }
});
