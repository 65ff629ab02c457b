import { lowerAscii } from '../../base/byte-string.ts';

const LONGEST_REMEMBERED = 1 << 16;

let lastSubject = '';
let lastLowered = '';

/** Many patterns ask about one subject in a row, so the last answer is kept. */
export function lowerSubject(subject: string): string {
  if (subject === lastSubject) return lastLowered;
  const lowered = lowerAscii(subject);
  if (subject.length <= LONGEST_REMEMBERED) {
    lastLowered = lowered;
    lastSubject = subject;
  }
  return lowered;
}
