import { asOwnCode, Observer, setTimer } from './natives.ts';
import { whenReady } from './ready.ts';

const { now } = Date;
const { min } = Math;
const SHORTEST_PAUSE_MS = 16;
const LONGEST_PAUSE_MS = 1000;
const PAUSE_WHILE_PARSING_MS = 150;
/** The pause after a pass, as a multiple of the time that it took. */
const PAUSE_FACTOR = 30;
const MAX_RECORDS = 300;

/**
 * Runs `pass` as the page changes, but never for more than a small share of the time. It gets the changes, or nothing
 * where it must look at the whole page. Gives a function that asks for such a pass.
 */
export function watch(changes: MutationObserverInit, pass: (records?: MutationRecord[]) => void): () => void {
  let records: MutationRecord[] | undefined;
  let scheduled = false;
  let notBefore = 0;

  const run = (): void => {
    const [start, batch] = [now(), records];
    scheduled = false;
    records = [];
    asOwnCode(() => pass(batch));
    const pause = (now() - start) * PAUSE_FACTOR + SHORTEST_PAUSE_MS;
    notBefore = now() + min(pause, LONGEST_PAUSE_MS);
  };
  const schedule = (added?: MutationRecord[]): void => {
    records = added && records && records.length + added.length < MAX_RECORDS ? [...records, ...added] : undefined;
    if (!scheduled) setTimer(run, notBefore - now());
    scheduled = true;
  };
  // Observing the parser would cost a record for every node.
  const poll = (): void => {
    if (document.readyState !== 'loading') return;
    schedule();
    setTimer(poll, PAUSE_WHILE_PARSING_MS);
  };

  setTimer(poll, PAUSE_WHILE_PARSING_MS);
  whenReady('interactive', () => {
    records = undefined;
    run();
    new Observer(schedule).observe(document, { ...changes, childList: true, subtree: true });
  });
  return () => schedule();
}
