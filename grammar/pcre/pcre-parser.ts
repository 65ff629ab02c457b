import { EmbeddedActionsParser, type IToken, type TokenType } from 'chevrotain';
import type { Range } from '../source/source-text.ts';
import type { PcreBranch, PcreClass, PcreClassMember, PcreConditional, PcreGroup, PcreItem } from './ast.ts';
import { PcreSyntaxError } from './cursor.ts';
import * as tokens from './tokens.ts';

/** Builds the tree from the tokens of `PcreLexer`. */
export class PcreParser extends EmbeddedActionsParser {
  /** Where the last token ended, and so where an empty branch lies. */
  private offset = 0;

  constructor() {
    super(tokens.PCRE_TOKENS, { maxLookahead: 1 });
    this.performSelfAnalysis();
  }

  parse(input: IToken[], whole: Range): PcreBranch[] {
    this.input = input;
    this.offset = whole.start;
    const branches = this.branches();
    const [error] = this.errors;
    if (error) throw explain(error.token, error.token.payload ?? { start: whole.end, end: whole.end });
    return branches;
  }

  private readonly branches = this.RULE('branches', (): PcreBranch[] => {
    const branches = [this.SUBRULE(this.branch)];
    this.MANY(() => {
      this.take(tokens.Bar);
      branches.push(this.SUBRULE2(this.branch));
    });
    return branches;
  });

  private readonly branch = this.RULE('branch', (): PcreBranch => {
    const items: PcreItem[] = [];
    const start = this.offset;
    this.MANY(() => items.push(this.OR(this.itemForms)));
    // A copy has no room to spare, and a list's syntax tree keeps thousands of these.
    return { kind: 'PcreBranch', items: items.slice(), start, end: this.offset };
  });

  private readonly itemForms = [
    { ALT: (): PcreItem => this.take(tokens.Marker) },
    { ALT: (): PcreItem => this.SUBRULE(this.repeatable) },
  ];

  private readonly repeatable = this.RULE('repeatable', (): PcreItem => {
    const item = this.OR(this.atomForms);
    const quantity = this.OPTION(() => this.take(tokens.Quantifier));
    if (!quantity) return item;
    const { min, max, suffix, end } = quantity;
    if (max === undefined) return { kind: 'PcreRepeat', item, min, suffix, start: item.start, end };
    return { kind: 'PcreRepeat', item, min, max, suffix, start: item.start, end };
  });

  private readonly atomForms = [
    { ALT: (): PcreItem => this.take(tokens.Atom) },
    { ALT: (): PcreItem => this.SUBRULE(this.group) },
    { ALT: (): PcreItem => this.SUBRULE(this.characterClass) },
    { ALT: (): PcreItem => this.SUBRULE(this.conditional) },
  ];

  private readonly group = this.RULE('group', (): PcreGroup => {
    const opening = this.take(tokens.GroupOpen);
    const branches = this.SUBRULE(this.branches);
    return { kind: 'PcreGroup', ...opening, end: this.take(tokens.GroupClose).end, branches };
  });

  private readonly conditional = this.RULE('conditional', (): PcreConditional => {
    const { start } = this.take(tokens.ConditionalOpen);
    const condition = this.OR<PcreConditional['condition']>([
      { ALT: () => this.take(tokens.Condition) },
      { ALT: () => this.SUBRULE(this.group) },
    ]);
    const branches = this.SUBRULE(this.branches);
    return { kind: 'PcreConditional', condition, branches, start, end: this.take(tokens.GroupClose).end };
  });

  private readonly characterClass = this.RULE('characterClass', (): PcreClass => {
    const { negated, start } = this.take(tokens.ClassOpen);
    const members: PcreClassMember[] = [];
    this.AT_LEAST_ONE(() => members.push(this.OR(this.memberForms)));
    return { kind: 'PcreClass', negated, members, start, end: this.take(tokens.ClassClose).end };
  });

  private readonly memberForms = [
    { ALT: (): PcreClassMember => this.take(tokens.ClassSet) },
    { ALT: (): PcreClassMember => this.SUBRULE(this.classRange) },
  ];

  private readonly classRange = this.RULE('classRange', (): PcreClassMember => {
    const first = this.take(tokens.ClassCharacter);
    const last = this.OPTION(() => {
      this.take(tokens.ClassDash);
      return this.take(tokens.ClassCharacter, 2);
    });
    return last ? { kind: 'PcreClassRange', from: first.from, to: last.to, start: first.start, end: last.end } : first;
  });

  /** Consumes a token, and gives what the lexer worked out about it. */
  private take<Payload extends Range>(type: tokens.PcreTokenType<Payload>, occurrence = 0): Payload {
    const consumed = this.consume(occurrence, type);
    const payload: Payload = consumed.payload ?? consumed;
    this.offset = payload.end;
    return payload;
  }
}

const MISPLACED = new Map<TokenType, string>([
  [tokens.Quantifier, 'there is nothing to repeat here'],
  [tokens.ClassSet, 'a range cannot end in a set of characters'],
]);

function explain(found: IToken, range: Range): PcreSyntaxError {
  return new PcreSyntaxError(MISPLACED.get(found.tokenType) ?? 'a group has no closing )', range);
}
