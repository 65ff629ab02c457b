import { formatCookieDate, parseHeaderDate, secondsOf } from '../../message/dates.ts';
import type { HeaderEdit } from './edit.ts';

const HAS_LIFETIME = /expires=|max-age/i;
/** Each piece keeps the `;` and the blanks that follow it, so that the others stay as they were when one is cut out. */
const PIECE = /[^;]*; *|[^;]+/g;
const EXPIRES = /^expires="?(.+)/is;
const MAX_AGE = /^max-age *= *(?:(-?\d+) *(?:; *)?$)?/i;

/** Lets a Set-Cookie last `minutes` at most, or with 0 until the browser closes. A line that deletes a cookie stays. */
export function limitCookieLifetime(minutes: number): HeaderEdit {
  const lifetime = Math.max(minutes, 0) * 60;
  return (line, { exchange }) => {
    if (lifetime === 0 && !HAS_LIFETIME.test(line)) return line;
    const now = secondsOf(exchange.environment.now());
    const { kept, endsInTime } = removeLongLifetimes(line, now, lifetime);
    return endsInTime || lifetime === 0 ? kept : `${kept}; expires=${formatCookieDate(now + lifetime)}`;
  };
}

function removeLongLifetimes(line: string, now: number, lifetime: number): { kept: string; endsInTime: boolean } {
  let from = line.indexOf(':') + 1;
  while (line[from] === ' ') from++;
  const pieces = line.slice(from).match(PIECE) ?? [];
  // The first piece is the cookie itself, whatever its name.
  const ages = pieces.map((piece, index) => (index > 0 ? MAX_AGE.exec(piece) : null));
  // Max-Age overrules Expires. Where it goes, a past date that it overruled must not delete the cookie.
  const overruled = ages.some((age) => Number(age?.[1]) > lifetime);

  let kept = line.slice(0, from);
  let endsInTime = false;
  for (const [index, piece] of pieces.entries()) {
    const date = EXPIRES.exec(piece)?.[1];
    if (date !== undefined) {
      endsInTime = !overruled && (parseHeaderDate(date) ?? Infinity) < now + lifetime;
      if (endsInTime) kept += piece;
    } else if (!ages[index] || Number(ages[index][1]) <= lifetime) {
      kept += piece;
    }
  }
  return { kept, endsInTime };
}
