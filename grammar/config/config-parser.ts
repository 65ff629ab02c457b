import { createToken, type IToken, Lexer, type TokenType } from 'chevrotain';
import { LineParser, type LineResult } from '../source/line-parser.ts';
import type { Fragment } from '../source/logical-lines.ts';
import type { Word } from '../source/nodes.ts';
import type { AccessDirective, ClientTagDirective, Directive, ForwardDirective } from './ast.ts';

const Blank = createToken({ name: 'Blank', pattern: /[ \t]+/, group: Lexer.SKIPPED });
const Field = createToken({ name: 'Field', pattern: /[!-\xff\0-\x08\n-\x1f]+/ });

/** A keyword is a whole field, and may stand wherever a field may. */
const keyword = (name: string, pattern: RegExp): TokenType =>
  createToken({ name, pattern, longer_alt: Field, categories: Field });
const ForwardSocks = keyword('ForwardSocks', /forward-socks(?:4a?|5t?)/i);
const Forward = keyword('Forward', /forward/i);
const Access = keyword('Access', /(?:permit|deny)-access/i);
const ClientTag = keyword('ClientTag', /client-specific-tag/i);
const KEYWORDS = [ForwardSocks, Forward, Access, ClientTag];
const TOKENS = [Blank, ...KEYWORDS, Field];

/** A forwarding line whose pattern has not been read yet. */
type ForwardLine = Omit<ForwardDirective, 'pattern'> & { readonly pattern: Fragment };
type ParsedDirective = Directive | ForwardLine | AccessDirective | ClientTagDirective;

export class ConfigParser extends LineParser {
  constructor() {
    super(TOKENS, TOKENS);
    this.performSelfAnalysis();
  }

  parse(line: Fragment): LineResult<ParsedDirective> {
    return this.parseLine(line, () => this.directive());
  }

  private readonly directive = this.RULE(
    'directive',
    (): ParsedDirective =>
      this.OR<ParsedDirective>({
        // A keyword is a field too. The gate keeps a faulty line of a known form from passing as a plain directive.
        IGNORE_AMBIGUITIES: true,
        MAX_LOOKAHEAD: 1,
        DEF: [
          { ALT: () => this.SUBRULE(this.forward) },
          { ALT: () => this.SUBRULE(this.forwardSocks) },
          { ALT: () => this.SUBRULE(this.access) },
          { ALT: () => this.SUBRULE(this.clientTag) },
          { GATE: () => !KEYWORDS.includes(this.LA(1).tokenType), ALT: () => this.SUBRULE(this.plain) },
        ],
      }),
  );

  private readonly forward = this.RULE('forward', (): ForwardLine => {
    const name = this.CONSUME(Forward);
    const pattern = this.CONSUME1(Field);
    const parent = this.CONSUME2(Field);
    return this.ACTION(() => this.forwardLine(name, pattern, parent));
  });

  private readonly forwardSocks = this.RULE('forwardSocks', (): ForwardLine => {
    const name = this.CONSUME(ForwardSocks);
    const pattern = this.CONSUME1(Field);
    const server = this.CONSUME2(Field);
    const parent = this.CONSUME3(Field);
    return this.ACTION(() => ({ ...this.forwardLine(name, pattern, parent), socksServer: this.wordOf(server) }));
  });

  private readonly access = this.RULE('access', (): AccessDirective => {
    const name = this.CONSUME(Access);
    const source = this.CONSUME1(Field);
    const destination = this.OPTION(() => this.CONSUME2(Field));
    return this.ACTION(() => ({
      kind: 'AccessDirective',
      ...this.commonParts(name, source, destination ?? source),
      source: this.wordOf(source),
      ...(destination && { destination: this.wordOf(destination) }),
    }));
  });

  private readonly clientTag = this.RULE('clientTag', (): ClientTagDirective => {
    const name = this.CONSUME(ClientTag);
    const tag = this.CONSUME(Field);
    const rest = this.SUBRULE(this.restOfLine);
    return this.ACTION(() => ({
      kind: 'ClientTagDirective',
      ...this.commonParts(name, tag, rest.last),
      tag: this.wordOf(tag),
      description: this.wordBetween(rest.first, rest.last),
    }));
  });

  private readonly plain = this.RULE('plain', (): Directive => {
    const name = this.CONSUME(Field);
    const rest = this.OPTION(() => this.SUBRULE(this.restOfLine));
    return this.ACTION(() =>
      rest
        ? { kind: 'Directive', ...this.commonParts(name, rest.first, rest.last) }
        : { kind: 'Directive', name: this.wordOf(name), ...this.rangeOf(name) },
    );
  });

  private readonly restOfLine = this.RULE('restOfLine', (): { first: IToken; last: IToken } => {
    const first = this.CONSUME(Field);
    let last = first;
    this.MANY(() => {
      last = this.CONSUME1(Field);
    });
    return { first, last };
  });

  private forwardLine(name: IToken, pattern: IToken, parent: IToken): ForwardLine {
    const parts = this.commonParts(name, pattern, parent);
    return { kind: 'ForwardDirective', ...parts, pattern: this.fragmentOf(pattern), parent: this.wordOf(parent) };
  }

  private commonParts(name: IToken, first: IToken, last: IToken): Required<Omit<Directive, 'kind'>> {
    return { name: this.wordOf(name), argument: this.wordBetween(first, last), ...this.rangeOf(name, last) };
  }

  private wordBetween(first: IToken, last: IToken): Word {
    const { text, start, end } = this.fragmentOf(first, last);
    return { kind: 'Word', text, start, end };
  }
}
