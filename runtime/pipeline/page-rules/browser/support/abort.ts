import { asOwnCode, listen } from './natives.ts';
import { randomWord } from './random.ts';
import type { Trap } from './traps.ts';

const Failure = ReferenceError;
const message = randomWord(10);

listen<ErrorEvent>(window, 'error', (event) => {
  if (!event.message?.includes(message)) return;
  event.preventDefault();
  event.stopImmediatePropagation();
});

/** Ends the running script with an error that the page's handlers never hear of. */
export function abort(): never {
  throw new Failure(message);
}

/** A trap that aborts reads and writes while `holds`. */
export function abortingWhile(holds: () => boolean): Trap {
  return {
    read: (next) => (asOwnCode(holds) ? abort() : next()),
    write: (value, next) => (asOwnCode(holds) ? abort() : next(value)),
  };
}
