import { headerValue, isHeader } from './head.ts';

const NEEDS_NORMALIZING = /[\0\t\v\f\r]| [ :]/;
const QUOTED_OR_BLANKS = /"[^"]*"|[\t\v\f ]+/g;
/** RFC 9110, section 5.5: a recipient that passes a field on must replace these. */
const FORBIDDEN = /[\0\r]/g;

const isBlank = (code: number): boolean => code === 0x20 || code === 0 || (code >= 0x09 && code <= 0x0d);

const isNormalized = (line: string): boolean => !isBlank(line.charCodeAt(0)) && !NEEDS_NORMALIZING.test(line);

/**
 * Privoxy's clean-up: folded lines are joined, runs of blanks outside double quotes become one space, and a blank
 * before the colon goes. A fold with nothing to continue is dropped (RFC 9112, section 2.2).
 */
export function normalizeHeaderLines(lines: string[]): string[] {
  if (lines.every(isNormalized)) return lines;
  const joined: string[] = [];
  for (const line of lines) {
    if (!isBlank(line.charCodeAt(0))) joined.push(line);
    else if (joined.length > 0) joined[joined.length - 1] += ` ${line}`;
  }
  return joined.map((line) => (NEEDS_NORMALIZING.test(line) ? normalizeLine(line) : line));
}

function normalizeLine(line: string): string {
  const spaced = line.replace(FORBIDDEN, ' ').replace(QUOTED_OR_BLANKS, (run) => (run[0] === '"' ? run : ' '));
  const colon = spaced.indexOf(':');
  return spaced[colon - 1] === ' ' ? spaced.slice(0, colon - 1) + spaced.slice(colon) : spaced;
}

/** A fast path for nearly every line: one scan, where `MAY_MISLEAD` tries four alternatives at each byte. */
const PLAIN_LINE = /^[!-9;-~]+:[^\0\r\n]*$/;
const MAY_MISLEAD = /[\0\r\n]|^[^!-~]|^[^:]*[\0- ]:|^$/;

/**
 * Lines that a recipient will read just as we do. A filter or `add-header` can make any text: a line break in it starts
 * another header, as in Privoxy, but it can neither end the head, fold a line, nor disguise a header's name.
 */
export function unambiguousLines(lines: readonly string[]): readonly string[] {
  if (!lines.some(mayMislead)) return lines;
  const parts = lines.flatMap((line) => line.split(/[\r\n]/)).map((part) => part.replace(/^[\0- ]+/, ''));
  return parts.filter((part) => part !== '').map((part) => (mayMislead(part) ? normalizeLine(part) : part));
}

function mayMislead(line: string): boolean {
  return !PLAIN_LINE.test(line) && MAY_MISLEAD.test(line);
}

const NO_TOKENS: readonly string[] = [];

/** The comma-separated items of every header with this name, in lower case. */
export function headerTokens(headers: readonly string[], name: string): readonly string[] {
  let list: string | undefined;
  for (const line of headers) {
    if (isHeader(line, name)) list = list === undefined ? headerValue(line) : `${list},${headerValue(line)}`;
  }
  if (list === undefined) return NO_TOKENS;
  list = list.toLowerCase();
  return list.includes(',') ? list.split(',').map(withoutSpaces) : [withoutSpaces(list)];
}

/** `trim` would also take the byte 0xA0, which a recipient counts as part of the word. */
function withoutSpaces(item: string): string {
  let from = 0;
  let to = item.length;
  while (item.charCodeAt(from) === 0x20) from++;
  while (to > from && item.charCodeAt(to - 1) === 0x20) to--;
  return item.slice(from, to);
}

/** Repeated lines of a list header count as one list. */
export function joinList(earlier: string | undefined, value: string): string {
  return earlier === undefined ? value : `${earlier}, ${value}`;
}

export function isConnectionHeader(line: string): boolean {
  return isHeader(line, 'connection') || isHeader(line, 'proxy-connection') || isHeader(line, 'keep-alive');
}
