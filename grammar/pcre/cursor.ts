import { type Fragment, rangeIn } from '../source/logical-lines.ts';
import type { Range } from '../source/source-text.ts';
import type { PcreFault } from './ast.ts';

/** Ends the reading of a regex. As in PCRE, the first error is the only one reported. */
export class PcreSyntaxError extends Error {
  readonly range: Range;

  constructor(message: string, { start, end }: Range) {
    super(message);
    this.range = { start, end };
  }
}

/** The regex is valid PCRE2, but Privet lacks the construct. */
export class PcreUnsupportedError extends PcreSyntaxError {
  constructor(construct: string, range: Range) {
    super(`${construct} is not supported`, range);
  }
}

const UTF8_CHARACTER = /[\xc0-\xff][\x80-\xbf]*|[\s\S]/y;

/** A position in the text of a regex, and the start of the token being read. */
export class Cursor {
  readonly text: string;
  offset = 0;
  tokenStart = 0;
  /** Under `(*UTF8)` a character may be several bytes. */
  utf8 = false;
  ucp = false;
  /** The first construct that only PCRE 8 accepts. */
  legacyUse: PcreFault | undefined;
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

  /** Notes a construct that PCRE2 refuses. It is read as PCRE 8 reads it, so that older files keep working. */
  legacy(construct: string): void {
    this.legacyUse ??= { range: this.range, message: `PCRE2, and so Privoxy 4.2, refuses ${construct}` };
  }

  unsupported(construct: string): never {
    throw new PcreUnsupportedError(construct, this.range);
  }

  fail(message: string): never {
    throw new PcreSyntaxError(message, this.range);
  }
}
