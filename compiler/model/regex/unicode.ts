import { isGeneralCategory, isScript } from '../../../grammar/pcre/properties.ts';
import { type CodeRange, HIGHEST_CODE_POINT, mergeRanges, negateRanges } from './code-ranges.ts';

// Unicode's tables are read out of V8, by running its own classes over every character.

const SURROGATES: CodeRange = [0xd800, 0xdfff];
const LAST_OF_EACH_UTF8_LENGTH = [0x7f, 0x7ff, 0xffff];
const SPACES = '\\p{Z}\\t-\\r\\x85\\u180e';
const PCRE_PROPERTIES: Readonly<Record<string, string>> = {
  Any: '\\p{Any}',
  'L&': '\\p{LC}',
  Xan: '\\p{L}\\p{N}',
  Xsp: SPACES,
  Xps: SPACES,
  Xwd: '\\p{L}\\p{N}\\p{Mn}\\p{Pc}',
  Xuc: '$@`\\xa0-\\u{10ffff}',
};

/** Bounded by the number of properties that Unicode has. */
const properties = new Map<string, CodeRange[]>();
let casedCharacters: string | undefined;

export function propertyRanges(name: string, highest: number): CodeRange[] {
  const key = `${name} ${highest}`;
  const ranges =
    properties.get(key) ??
    mergeRanges(codesMatching(new RegExp(`[${membersOf(name)}]`, 'gu'), charactersUpTo(highest)));
  properties.set(key, ranges);
  return ranges;
}

/** A script's bare name also takes in the characters that it shares with other scripts. */
function membersOf(name: string): string {
  if (name in PCRE_PROPERTIES) return PCRE_PROPERTIES[name];
  return !isGeneralCategory(name) && isScript(name) ? `\\p{sc=${name}}\\p{scx=${name}}` : `\\p{${name}}`;
}

export function foldUnicode(ranges: readonly CodeRange[]): CodeRange[] {
  casedCharacters ??= charactersUpTo(HIGHEST_CODE_POINT).replace(/\P{Changes_When_Casemapped}+/gu, '');
  const members = ranges.map(([from, to]) => `\\u{${from.toString(16)}}-\\u{${to.toString(16)}}`).join('');
  return [...ranges, ...codesMatching(new RegExp(`[${members}]`, 'giu'), casedCharacters)];
}

function charactersUpTo(highest: number): string {
  const characters: string[] = [];
  for (let code = 0; code <= highest; code++) {
    if (code < SURROGATES[0] || code > SURROGATES[1]) characters.push(String.fromCodePoint(code));
  }
  return characters.join('');
}

function codesMatching(regex: RegExp, characters: string): CodeRange[] {
  return (characters.match(regex) ?? []).map((character) => {
    const code = character.codePointAt(0) ?? 0;
    return [code, code];
  });
}

/** The UTF-8 forms of a set of characters: sequences of byte ranges, no two of which match the same bytes. */
export function utf8Sequences(ranges: readonly CodeRange[]): CodeRange[][] {
  return negateRanges([...negateRanges(ranges), SURROGATES]).flatMap(([from, to]) => splitForUtf8(from, to));
}

function splitForUtf8(from: number, to: number): CodeRange[][] {
  const cut = LAST_OF_EACH_UTF8_LENGTH.find((last) => from <= last && last < to) ?? unevenEdge(from, to);
  if (cut !== undefined) return [...splitForUtf8(from, cut), ...splitForUtf8(cut + 1, to)];
  const highBytes = Buffer.from(String.fromCodePoint(to));
  return [Array.from(Buffer.from(String.fromCodePoint(from)), (low, index) => [low, highBytes[index]])];
}

/** Where to cut so that, after the first byte that varies, every byte takes all its 64 values. */
function unevenEdge(from: number, to: number): number | undefined {
  if (to <= LAST_OF_EACH_UTF8_LENGTH[0]) return undefined;
  for (const mask of [0x3f, 0xfff, 0x3ffff]) {
    if ((from & ~mask) === (to & ~mask)) break;
    if ((from & mask) !== 0) return from | mask;
    if ((to & mask) !== mask) return (to & ~mask) - 1;
  }
  return undefined;
}
