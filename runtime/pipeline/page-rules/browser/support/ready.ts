import { listen } from './natives.ts';

const STATES = ['loading', 'interactive', 'complete'];
const ALIASES: Record<string, string> = { end: 'interactive', 2: 'interactive', idle: 'complete', 3: 'complete' };

/** Runs `work` once the document has reached this `readyState`, and at once if there is none. */
export function whenReady(state: string | undefined, work: () => void): void {
  let wanted = STATES.indexOf(ALIASES[state ?? ''] ?? state);
  const check = (): void => {
    if (STATES.indexOf(document.readyState) < wanted) return;
    wanted = STATES.length;
    work();
  };
  listen(document, 'readystatechange', check);
  check();
}
