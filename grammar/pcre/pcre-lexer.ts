import { isUtf8 } from 'node:buffer';
import type { IToken } from 'chevrotain';
import type { Fragment } from '../source/logical-lines.ts';
import type { PcreAnchorSymbol, PcreFault, PcreReference, PcreVariable } from './ast.ts';
import { type ClassContext, lexClass } from './class-lexer.ts';
import { Cursor } from './cursor.ts';
import { CODE_POINT_ESCAPE, readCharacterEscape, readSetEscape } from './escapes.ts';
import type { LexerFlags } from './flags.ts';
import { GroupLexer } from './group-lexer.ts';
import { Atom, Bar, Marker, Quantifier, token } from './tokens.ts';

const HIGHEST_REPEAT = 65535;
const SETTING_NAMES = [
  'UTF8?|UCP|CASELESS_RESTRICT|TURKISH_CASING|NOTEMPTY(?:_ATSTART)?',
  'CR|LF|CRLF|NUL|ANY|(?:BSR_)?ANYCRLF|BSR_UNICODE',
  'NO_(?:AUTO_POSSESS|START_OPT|JIT|DOTSTAR_ANCHOR)|LIMIT_(?:MATCH|RECURSION|DEPTH|HEAP)=\\d+',
];
const SETTING = new RegExp(`\\(\\*(${SETTING_NAMES.join('|')})\\)`, 'y');
const COUNTS = /\{(?=[ \t]*(?:,[ \t]*)?\d)[ \t]*(\d*)[ \t]*(?:(,)[ \t]*(?:(\d+)[ \t]*)?)?\}/y;
const BLANKS_AND_COMMENT = /[\t-\r \x85]+|#[^\n]*/y;
/** Under `(*UTF)`, also U+0085, the direction marks, and the line and paragraph separators. */
const UTF8_BLANKS_AND_COMMENT = /[\t-\r ]+|\xc2\x85|\xe2\x80[\x8e\x8f\xa8\xa9]|#[^\n]*/y;
const EMPTY_QUOTE_OR_COMMENT = /\\E|\\Q\\E|\(\?#[^)]*\)/y;
/** Plain characters and escaped punctuation, but not the last if a quantifier may be meant for it alone. */
export const LITERAL_RUN = /(?:[^\\^$.[|()?*+{]|\\[^\w$]){1,1000}(?![*+?{]|\\[EQ]|\(\?#)/y;
const ANCHOR_LETTERS: readonly PcreAnchorSymbol[] = ['A', 'Z', 'z', 'b', 'B', 'G', 'K'];
const NAMED_REFERENCE = /k(?:<(\w*)>|'(\w*)'|\{[ \t]*(\w+)[ \t]*\})/y;
const NUMBERED_REFERENCE = /g(?:([+-]?\d+)|\{[ \t]*([+-]?\d+|\w+)[ \t]*\})/y;
const SUBROUTINE_CALL = /g(?:<([+-]?\w*)>|'([+-]?\w*)')/y;

export const isUtf8Setting = (setting: string): boolean => setting.startsWith('UTF');

/** Turns a regex into Chevrotain tokens, by the rules of PCRE2. */
export class PcreLexer implements ClassContext {
  readonly settings: string[] = [];
  private readonly tokens: IToken[] = [];
  private readonly cursor: Cursor;
  private readonly groups: GroupLexer;
  private readonly variables: RegExp | undefined;

  /** `variables` is sticky, and captures the name of a dynamic job's variable. */
  constructor(fragment: Fragment, extended: boolean, variables?: RegExp) {
    this.cursor = new Cursor(fragment);
    this.groups = new GroupLexer(this.cursor, extended);
    this.variables = variables;
  }

  get groupCount(): number {
    return this.groups.count;
  }

  get flags(): LexerFlags {
    return this.groups.scope;
  }

  get legacyUse(): PcreFault | undefined {
    return this.cursor.legacyUse;
  }

  tokenize(): IToken[] {
    const cursor = this.cursor;
    if (cursor.peek() === '(') this.readSettings();
    while (!cursor.atEnd) {
      cursor.tokenStart = cursor.offset;
      if (!this.skipBlanks() && !this.variable()) this.next();
    }
    return this.tokens;
  }

  readVariable(): PcreVariable | undefined {
    const match = this.variables && this.cursor.take(this.variables);
    return match ? { kind: 'PcreVariable', name: match[1], ...this.cursor.range } : undefined;
  }

  private skipBlanks(): boolean {
    const { cursor } = this;
    return this.flags.extended && cursor.take(cursor.utf8 ? UTF8_BLANKS_AND_COMMENT : BLANKS_AND_COMMENT) !== null;
  }

  private readSettings(): void {
    const cursor = this.cursor;
    for (let match = cursor.take(SETTING); match; match = cursor.take(SETTING)) this.settings.push(match[1]);
    cursor.utf8 = this.settings.some(isUtf8Setting);
    cursor.ucp = this.settings.includes('UCP');
    if (cursor.utf8 && !isUtf8(Buffer.from(cursor.text, 'latin1'))) cursor.fail('the regex is not valid UTF-8');
  }

  private next(): void {
    const cursor = this.cursor;
    const character = cursor.peek();
    switch (character) {
      case '^':
      case '$':
        cursor.offset++;
        this.anchor(character);
        break;
      case '.': {
        cursor.offset++;
        const { start, end } = cursor.range;
        this.tokens.push(token(Atom, { kind: 'PcreDot', start, end }));
        break;
      }
      case '|':
        cursor.offset++;
        this.groups.nextBranch();
        this.tokens.push(token(Bar, cursor.range));
        break;
      case '(':
        this.openGroup();
        break;
      case ')':
        cursor.offset++;
        this.tokens.push(this.groups.close());
        break;
      case '[':
        if (cursor.skip('[[:<:]]')) this.wordEdge('<');
        else if (cursor.skip('[[:>:]]')) this.wordEdge('>');
        else lexClass(cursor, this, this.tokens);
        break;
      case '*':
      case '+':
      case '?':
        cursor.offset++;
        this.quantifier(character === '+' ? 1 : 0, character === '?' ? 1 : undefined);
        break;
      case '{':
        if (!this.counts()) this.character(cursor.takeCharacter());
        break;
      default:
        if (this.literalRun()) break;
        if (cursor.skip('\\')) this.escape();
        else this.character(cursor.takeCharacter());
    }
  }

  private openGroup(): void {
    const cursor = this.cursor;
    cursor.offset++;
    if (!cursor.skip('?#')) this.groups.open(this.tokens);
    else if (!cursor.take(/[^)]*\)/y)) cursor.fail('this comment has no closing )');
  }

  private counts(): boolean {
    const match = this.cursor.take(COUNTS);
    if (!match) return false;
    const min = Number(match[1]);
    const max = match[2] && !match[3] ? undefined : Number(match[3] || match[1]);
    if (Math.max(min, max ?? 0) > HIGHEST_REPEAT) this.cursor.fail(`a repeat count is above ${HIGHEST_REPEAT}`);
    if (min > (max ?? min)) this.cursor.fail('the repeat counts are out of order');
    this.quantifier(min, max);
    return true;
  }

  private quantifier(min: number, max: number | undefined): void {
    const cursor = this.cursor;
    while (this.skipBlanks() || cursor.take(EMPTY_QUOTE_OR_COMMENT));
    const next = cursor.peek();
    const suffix = next === '?' || next === '+' ? next : '';
    cursor.offset += suffix.length;
    const { start, end } = cursor.range;
    this.tokens.push(token(Quantifier, { min, max, suffix, start, end }));
  }

  private escape(): void {
    const cursor = this.cursor;
    const anchor = ANCHOR_LETTERS.find((letter) => cursor.skip(letter));
    if (anchor) this.anchor(anchor);
    else if (cursor.skip('Q')) this.quoted();
    else if (!cursor.skip('E')) {
      const node = this.reference() ?? readSetEscape(cursor);
      if (node) this.tokens.push(token(Atom, node));
      else if (!this.shorthand()) this.character(readCharacterEscape(cursor, this.flags.strictEscapes));
    }
  }

  /** The shorthands that cannot stand in a class. */
  private shorthand(): boolean {
    const cursor = this.cursor;
    if (cursor.sees(CODE_POINT_ESCAPE)) return false;
    const letter = cursor.take(/[CNRX]/y)?.[0];
    if (letter === 'N' && cursor.peek() === '{' && !cursor.sees(COUNTS)) cursor.fail('PCRE has no \\N{name}');
    if (letter) this.tokens.push(token(Atom, { kind: 'PcreShorthand', letter, ...cursor.range }));
    return letter !== undefined;
  }

  private reference(): PcreReference | undefined {
    const cursor = this.cursor;
    const digits = cursor.take(/[1-9]\d*/y)?.[0];
    if (digits) {
      // A higher number is a character code, unless that many groups have been opened.
      if (Number(digits) <= Math.max(7, this.groupCount)) return this.groups.reference('text', digits);
      if (/^[89]/.test(digits)) cursor.legacy(`\\${digits} for digits, and reads it as a back-reference`);
      cursor.offset -= digits.length;
      return undefined;
    }
    if (!cursor.sees(/[gk]/y)) return undefined;
    const call = cursor.take(SUBROUTINE_CALL);
    const match = call ?? cursor.take(NUMBERED_REFERENCE) ?? cursor.take(NAMED_REFERENCE);
    if (!match || /^k.\s*\d/.test(match[0])) return cursor.fail("expected a group's number or name in brackets");
    return this.groups.reference(call ? 'call' : 'text', match[1] ?? match[2] ?? match[3]);
  }

  private quoted(): void {
    const cursor = this.cursor;
    while (!cursor.atEnd && !cursor.skip('\\E')) {
      cursor.tokenStart = cursor.offset;
      if (!this.variable()) this.character(cursor.takeCharacter());
    }
  }

  private variable(): boolean {
    const node = this.readVariable();
    if (node) this.tokens.push(token(Atom, node));
    return node !== undefined;
  }

  private literalRun(): boolean {
    const cursor = this.cursor;
    if (cursor.utf8 || this.groups.scope.extended || !cursor.sees(LITERAL_RUN)) return false;
    cursor.offset = LITERAL_RUN.lastIndex;
    this.literal(withoutBackslashes(cursor.text.slice(cursor.tokenStart, cursor.offset)));
    return true;
  }

  private character(code: number): void {
    this.literal(this.cursor.bytesOf(code));
  }

  private literal(text: string): void {
    const { start, end } = this.cursor.range;
    this.tokens.push(token(Atom, { kind: 'PcreLiteral', text, start, end }));
  }

  private anchor(symbol: PcreAnchorSymbol): void {
    const { start, end } = this.cursor.range;
    this.tokens.push(token(Marker, { kind: 'PcreAnchor', symbol, start, end }));
  }

  /** PCRE reads these as `\b` and a lookaround, so that a quantifier may follow. */
  private wordEdge(symbol: '<' | '>'): void {
    this.anchor('b');
    this.tokens.push(token(Atom, { kind: 'PcreAnchor', symbol, ...this.cursor.range }));
  }
}

export function withoutBackslashes(run: string): string {
  let text = '';
  let from = 0;
  for (let at = run.indexOf('\\'); at >= 0; at = run.indexOf('\\', at + 2)) {
    text += run.slice(from, at);
    from = at + 1;
  }
  return text + run.slice(from);
}
