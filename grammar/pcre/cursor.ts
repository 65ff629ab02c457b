import { type Fragment, rangeIn } from '../source/logical-lines.ts';
import type { Range } from '../source/source-text.ts';

/** Ends the reading of a regex. As in PCRE, the first fault is the only one reported. */
export class PcreSyntaxError extends Error {
  readonly range: Range;

  constructor(message: string, { start, end }: Range) {
    super(message);
    this.range = { start, end };
  }
}

const UTF8_CHARACTER = /[\xc0-\xff][\x80-\xbf]*|[\s\S]/y;

/** A place in the text of a regex, and the start of the token being read. */
export class Cursor {
  readonly text: string;
  offset = 0;
  tokenStart = 0;
  /** Under `(*UTF8)` a character may be several bytes. */
  utf8 = false;
  private readonly fragment: Fragment;

  constructor(fragment: Fragment) {
    this.fragment = fragment;
    this.text = fragment.text;
  }

  get atEnd(): boolean {
    return this.offset >= this.text.length;
  }

  /** Where the token read so far was written. */
  get range(): Range {
    return rangeIn(this.fragment, this.tokenStart, this.offset);
  }

  peek(): string {
    return this.text.charAt(this.offset);
  }

  skip(expected: string): boolean {
    const found = this.text.startsWith(expected, this.offset);
    if (found) this.offset += expected.length;
    return found;
  }

  sees(sticky: RegExp): boolean {
    sticky.lastIndex = this.offset;
    return sticky.test(this.text);
  }

  take(sticky: RegExp): RegExpExecArray | null {
    sticky.lastIndex = this.offset;
    const match = sticky.exec(this.text);
    if (match) this.offset = sticky.lastIndex;
    return match;
  }

  takeCharacter(): number {
    if (!this.utf8) return this.text.charCodeAt(this.offset++);
    const bytes = this.take(UTF8_CHARACTER)?.[0] ?? '';
    return Buffer.from(bytes, 'latin1').toString().codePointAt(0) ?? 0;
  }

  bytesOf(code: number): string {
    return this.utf8 ? Buffer.from(String.fromCodePoint(code)).toString('latin1') : String.fromCharCode(code);
  }

  fail(message: string): never {
    throw new PcreSyntaxError(message, this.range);
  }
}
