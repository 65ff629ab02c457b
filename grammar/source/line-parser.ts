import { EmbeddedActionsParser, type IToken, Lexer, type TokenType } from 'chevrotain';
import { type Fragment, rangeIn, sliceFragment } from './logical-lines.ts';
import type { Word } from './nodes.ts';
import type { Range } from './source-text.ts';

/** The position and token at which parsing failed. `found` is absent at the end of the line. */
export interface LineFailure {
  readonly range: Range;
  readonly found?: IToken;
  readonly previous?: IToken;
}

export type LineResult<Node> = { readonly node: Node } | { readonly failure: LineFailure };

/**
 * The base of the Chevrotain parsers that read one logical line at a time. An error can then never affect the next
 * line, which is all the error recovery that these languages need.
 */
export abstract class LineParser extends EmbeddedActionsParser {
  protected line: Fragment = { text: '', start: 0, end: 0 };
  private readonly lexer: Lexer;

  protected constructor(tokens: ConstructorParameters<typeof Lexer>[0], vocabulary: TokenType[]) {
    super(vocabulary);
    this.lexer = new Lexer(tokens, { positionTracking: 'onlyOffset' });
  }

  protected parseLine<Node>(line: Fragment, rule: () => Node): LineResult<Node> {
    const { tokens, errors } = this.lexer.tokenize(line.text);
    const [unreadable] = errors;
    if (unreadable) return { failure: { range: rangeIn(line, unreadable.offset, unreadable.offset + 1) } };
    this.line = line;
    this.input = tokens;
    const node = rule();
    const [error] = this.errors;
    if (!error) return { node };
    const index = tokens.indexOf(error.token);
    if (index < 0) return { failure: { range: { start: line.end, end: line.end }, previous: tokens.at(-1) } };
    return { failure: { range: this.rangeOf(error.token), found: error.token, previous: tokens[index - 1] } };
  }

  protected rangeOf(first: IToken, last = first): Range {
    return rangeIn(this.line, first.startOffset, last.startOffset + last.image.length);
  }

  protected fragmentOf(first: IToken, last = first): Fragment {
    return sliceFragment(this.line, first.startOffset, last.startOffset + last.image.length);
  }

  protected wordOf(token: IToken): Word {
    return { kind: 'Word', text: token.image, ...this.rangeOf(token) };
  }
}
