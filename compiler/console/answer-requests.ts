import { parentPort } from 'node:worker_threads';
import { collectGarbage } from '../../runtime/base/collect-garbage.ts';

/** Longer than the gap between two keystrokes, so that a collection seldom delays an answer. */
const QUIET_MS = 1000;

/**
 * The inside of an `OnDemandThread`. V8 collects only as a thread allocates, so one that waits for its next request
 * would keep the hundreds of megabytes that parsing a list leaves behind.
 */
export function answerRequests<Request, Reply>(answer: (request: Request) => Promise<Reply>): void {
  let collection: NodeJS.Timeout | undefined;
  parentPort?.on('message', async (request: Request) => {
    clearTimeout(collection);
    parentPort?.postMessage(await answer(request));
    collection = setTimeout(collectGarbage, QUIET_MS);
  });
}
