import type { IToken } from 'chevrotain';
import type { PcreClassMember, PcrePosixClass, PcreVariable } from './ast.ts';
import type { Cursor } from './cursor.ts';
import { CODE_POINT_ESCAPE, readCharacterEscape, readSetEscape } from './escapes.ts';
import type { LexerFlags } from './flags.ts';
import { ClassCharacter, ClassClose, ClassDash, ClassOpen, ClassSet, token } from './tokens.ts';

const POSIX_NAME = /^(?:alnum|alpha|ascii|blank|cntrl|digit|graph|lower|print|punct|space|upper|word|xdigit)$/;
const POSIX_BRACKETS = /\[([:.=])((?:\\[\]\\]|(?!\\[\]\\]|\[\1|\1\])[^\]])*)\1\]/y;
const EMPTY_QUOTES = /(?:\\E|\\Q\\E)*/y;
const EMPTY_QUOTES_AND_BLANKS = /(?:\\E|\\Q\\E|[ \t])*/y;
const BACKSPACE = 8;

export interface ClassContext {
  readonly flags: LexerFlags;
  readVariable(): PcreVariable | undefined;
}

/** Adds the tokens of the class that starts at the cursor. */
export function lexClass(cursor: Cursor, context: ClassContext, tokens: IToken[]): void {
  if (cursor.take(POSIX_BRACKETS)) cursor.fail('a POSIX class belongs inside a class, as in [[:alpha:]]');
  const { extendedClasses } = context.flags;
  const ignored = extendedClasses ? EMPTY_QUOTES_AND_BLANKS : EMPTY_QUOTES;
  cursor.offset++;
  cursor.take(ignored);
  const negated = cursor.skip('^');
  tokens.push(token(ClassOpen, { negated, ...cursor.range }));
  cursor.take(ignored);

  const opening = cursor.tokenStart;
  const firstMember = tokens.length;
  let quoted = false;
  while (!cursor.atEnd) {
    cursor.tokenStart = cursor.offset;
    if (cursor.skip('\\E')) quoted = false;
    else if (quoted) tokens.push(variable(context) ?? character(cursor, cursor.takeCharacter()));
    else if (cursor.skip('\\Q')) quoted = true;
    else if (extendedClasses && cursor.take(/[ \t]+/y)) continue;
    else if (tokens.length > firstMember && cursor.skip(']')) {
      tokens.push(token(ClassClose, cursor.range));
      return;
    } else if (canStartRange(tokens) && takeRangeDash(cursor, ignored)) {
      tokens.push(token(ClassDash, cursor.range));
    } else tokens.push(variable(context) ?? member(cursor, context));
  }
  cursor.tokenStart = opening;
  cursor.fail('this class has no closing ]');
}

/** A hyphen that is last in its class is only a character. */
function takeRangeDash(cursor: Cursor, ignored: RegExp): boolean {
  const start = cursor.offset;
  if (!cursor.skip('-')) return false;
  cursor.take(ignored);
  const isRange = cursor.peek() !== ']';
  cursor.offset = isRange ? start + 1 : start;
  return isRange;
}

function canStartRange(tokens: readonly IToken[]): boolean {
  return tokens.at(-1)?.tokenType === ClassCharacter && tokens.at(-2)?.tokenType !== ClassDash;
}

function variable(context: ClassContext): IToken | undefined {
  const node = context.readVariable();
  return node && token(ClassSet, node);
}

function member(cursor: Cursor, { flags }: ClassContext): IToken {
  const posix = readPosixClass(cursor);
  if (posix) return set(cursor, posix);
  if (!cursor.skip('\\')) return character(cursor, cursor.takeCharacter());
  if (cursor.skip('b')) return character(cursor, BACKSPACE);
  if (!cursor.sees(CODE_POINT_ESCAPE) && cursor.skip('N')) cursor.fail('\\N cannot stand in a class');
  const escaped = readSetEscape(cursor);
  return escaped ? set(cursor, escaped) : character(cursor, readCharacterEscape(cursor, flags.strictEscapes));
}

function set(cursor: Cursor, node: PcreClassMember): IToken {
  if (cursor.sees(/-[^\]]/y)) cursor.legacy('a hyphen after a set, unless it is last in the class or written \\-');
  return token(ClassSet, node);
}

function readPosixClass(cursor: Cursor): PcrePosixClass | undefined {
  const match = cursor.peek() === '[' && cursor.take(POSIX_BRACKETS);
  if (!match) return undefined;
  if (match[1] !== ':') cursor.fail('PCRE has no POSIX collating elements');
  const negated = match[2].startsWith('^');
  const name = match[2].slice(negated ? 1 : 0);
  if (!POSIX_NAME.test(name)) cursor.fail('unknown POSIX class');
  return { kind: 'PcrePosixClass', name, negated, ...cursor.range };
}

function character(cursor: Cursor, code: number): IToken {
  const { start, end } = cursor.range;
  return token(ClassCharacter, { kind: 'PcreClassRange', from: code, to: code, start, end });
}
