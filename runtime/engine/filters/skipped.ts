import { displayText } from '../../base/byte-string.ts';
import type { SkippedFilter } from '../../message/request-record.ts';

/** Adds a filter to a request's list, unless an earlier line or job has put it there. Takes byte strings. */
export function noteSkipped(skipped: SkippedFilter[] | undefined, filter: string, reason: string): void {
  const name = displayText(filter);
  if (skipped?.every((entry) => entry.name !== name)) skipped.push({ name, reason: displayText(reason) });
}
