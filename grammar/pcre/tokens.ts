import { createToken, type IToken, Lexer, type TokenType } from 'chevrotain';
import type { Range } from '../source/source-text.ts';
import type {
  PcreClassMember,
  PcreClassRange,
  PcreGroup,
  PcreLeaf,
  PcreReference,
  PcreRepeat,
  PcreStateTest,
} from './ast.ts';

/** A kind of token, and the type of what the lexer has already worked out about it. */
export interface PcreTokenType<Payload extends Range> extends TokenType {
  readonly payload?: Payload;
}

type GroupOpening = Omit<PcreGroup, 'kind' | 'branches'>;
type Quantity = Omit<PcreRepeat, 'kind' | 'item'>;

// What a character means in PCRE depends on the flags and groups before it, so no token has a pattern of its own.
const define = <Payload extends Range>(name: string): PcreTokenType<Payload> =>
  createToken({ name, pattern: Lexer.NA });

export const Atom = define<PcreLeaf>('Atom');
/** An anchor, a verb or a change of flags: what no quantifier may follow. */
export const Marker = define<PcreLeaf>('Marker');
export const Quantifier = define<Quantity>('Quantifier');
export const Bar = define<Range>('Bar');
export const GroupOpen = define<GroupOpening>('GroupOpen');
export const ConditionalOpen = define<Range>('ConditionalOpen');
export const Condition = define<PcreReference | PcreStateTest>('Condition');
export const GroupClose = define<Range>('GroupClose');
export const ClassOpen = define<Range & { readonly negated: boolean }>('ClassOpen');
export const ClassCharacter = define<PcreClassRange>('ClassCharacter');
export const ClassSet = define<PcreClassMember>('ClassSet');
/** The hyphen of a range. Any other hyphen is a `ClassCharacter`. */
export const ClassDash = define<Range>('ClassDash');
export const ClassClose = define<Range>('ClassClose');

export const PCRE_TOKENS: TokenType[] = [
  Atom,
  Marker,
  Quantifier,
  Bar,
  GroupOpen,
  ConditionalOpen,
  Condition,
  GroupClose,
  ClassOpen,
  ClassCharacter,
  ClassSet,
  ClassDash,
  ClassClose,
];

export function token<Payload extends Range>(tokenType: PcreTokenType<Payload>, payload: NoInfer<Payload>): IToken {
  return { image: '', startOffset: payload.start, tokenType, tokenTypeIdx: tokenType.tokenTypeIdx ?? 0, payload };
}
