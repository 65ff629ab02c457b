import { createToken } from 'chevrotain';
import { LineParser } from '../source/line-parser.ts';
import { type Fragment, sliceFragment, trimFragment } from '../source/logical-lines.ts';
import { word } from '../source/nodes.ts';
import { FILTER_KINDS, type FilterBlock } from './ast.ts';

export type FilterHeader = Pick<FilterBlock, 'filterKind' | 'name' | 'description' | 'start' | 'end'>;

const KEYWORD = `(?:${FILTER_KINDS.join('|').toUpperCase()}):`;
const HEADER_START = new RegExp(`^${KEYWORD}`);

const Keyword = createToken({ name: 'Keyword', pattern: new RegExp(`${KEYWORD}[\\t-\\r ]*`), push_mode: 'name' });
const Name = createToken({ name: 'Name', pattern: /[\0-\x08\n-\x1f!-\xff]+/, push_mode: 'description' });
const Description = createToken({ name: 'Description', pattern: /[\0-\xff]+/ });
const MODES = { defaultMode: 'keyword', modes: { keyword: [Keyword], name: [Name], description: [Description] } };

class HeaderParser extends LineParser {
  constructor() {
    super(MODES, [Keyword, Name, Description]);
    this.performSelfAnalysis();
  }

  parse(line: Fragment): FilterHeader | undefined {
    const result = this.parseLine(line, () => this.header());
    return 'node' in result ? result.node : undefined;
  }

  private readonly header = this.RULE('header', (): FilterHeader => {
    const keyword = this.CONSUME(Keyword);
    const name = this.OPTION(() => this.CONSUME(Name));
    const description = this.OPTION2(() => this.CONSUME(Description));
    return this.ACTION(() => ({
      filterKind: FILTER_KINDS.find((kind) => keyword.image.startsWith(kind.toUpperCase())) ?? 'filter',
      name: name ? this.wordOf(name) : word(sliceFragment(this.line, this.line.text.length)),
      ...(description && { description: word(trimFragment(this.fragmentOf(description))) }),
      start: this.line.start,
      end: this.line.end,
    }));
  });
}

let parser: HeaderParser | undefined;

/** Undefined for any line that is no header. */
export function parseHeader(line: Fragment): FilterHeader | undefined {
  if (!HEADER_START.test(line.text)) return undefined;
  parser ??= new HeaderParser();
  return parser.parse(line);
}
