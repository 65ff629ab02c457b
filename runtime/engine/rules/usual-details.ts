// Nearly all details have one of two forms: a path that is a plain search, or a list rule with a few simple conditions.
// Reading those by hand is quicker than MessagePack's decoder and the schema, and a request waits for it whenever it
// meets a rule for the first time.
import type { ListConditions } from '../lists/conditions.ts';
import type { StringSearch } from '../regex/program.ts';

type UsualDetails = readonly [text: string | null, path: StringSearch | null, rare: { list: ListConditions } | null];

const NIL = '\xc0';
const FALSE = '\xc2';
const TRUE = '\xc3';
const SHORT_MAP = 0x80;
const SHORT_ARRAY = 0x90;
const SHORT_STRING = 0xa0;

/** Gives what decoding and validating would give, or `undefined` if the bytes have any other form. */
export function readUsualDetails(bytes: Uint8Array, from: number, to: number): UsualDetails | undefined {
  const reader = new Reader(bytes, from, to);
  if (reader.size(SHORT_ARRAY) !== 3) return undefined;
  const text = reader.skip(NIL) ? null : reader.string();
  const details = reader.skip(NIL) ? readListRule(reader, text) : readSearch(reader, text);
  return reader.isDone ? details : undefined;
}

function readSearch(reader: Reader, text: string | null): UsualDetails | undefined {
  if (reader.size(SHORT_ARRAY) !== 2) return undefined;
  const flags = reader.count();
  const pieces = new Array<string>(reader.size(SHORT_ARRAY));
  for (let index = 0; index < pieces.length; index++) pieces[index] = reader.string();
  return pieces.length > 0 && reader.skip(NIL) ? [text, [flags, pieces], null] : undefined;
}

function readListRule(reader: Reader, text: string | null): UsualDetails | undefined {
  if (!reader.skip('\x81\xa4list')) return undefined;
  const list: { glob?: string; thirdParty?: boolean; types?: number; exception?: boolean } = {};
  for (let left = reader.size(SHORT_MAP); left > 0; left--) {
    if (reader.skip('\xa4glob')) list.glob = reader.string();
    else if (reader.skip('\xaathirdParty')) list.thirdParty = reader.boolean();
    else if (reader.skip('\xa5types')) list.types = reader.count();
    else if (reader.skip('\xa9exception')) list.exception = reader.boolean();
    else return undefined;
  }
  return [text, null, { list }];
}

/** Reads the short forms of MessagePack. After anything else it gives empty values, and is never done. */
class Reader {
  private readonly bytes: Uint8Array;
  private readonly end: number;
  private at: number;
  private failed = false;

  constructor(bytes: Uint8Array, from: number, to: number) {
    this.bytes = bytes;
    this.at = from;
    this.end = to;
  }

  get isDone(): boolean {
    return !this.failed && this.at === this.end;
  }

  /** Steps over these bytes if they come next. */
  skip(expected: string): boolean {
    for (let index = 0; index < expected.length; index++) {
      if (this.bytes[this.at + index] !== expected.charCodeAt(index)) return false;
    }
    this.at += expected.length;
    return true;
  }

  size(kind: number): number {
    return this.below(16, kind);
  }

  boolean(): boolean {
    if (this.skip(TRUE)) return true;
    this.failed ||= !this.skip(FALSE);
    return false;
  }

  count(): number {
    if (this.skip('\xcd')) return this.below(256) * 256 + this.below(256);
    return this.below(this.skip('\xcc') ? 256 : 128);
  }

  /** In ASCII only. */
  string(): string {
    const codes = new Array<number>(this.skip('\xd9') ? this.below(256) : this.below(32, SHORT_STRING));
    for (let index = 0; index < codes.length; index++) codes[index] = this.below(128);
    return String.fromCharCode.apply(null, codes);
  }

  /** The next byte less `base`, which must be below `limit`. */
  private below(limit: number, base = 0): number {
    const value = this.bytes[this.at++] - base;
    if (value >= 0 && value < limit) return value;
    this.failed = true;
    return 0;
  }
}
