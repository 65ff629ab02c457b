import { createToken, type IToken } from 'chevrotain';
import { LineParser, type LineResult } from '../source/line-parser.ts';
import { type Fragment, rangeIn, sliceFragment } from '../source/logical-lines.ts';
import { STICKY_VARIABLE } from './variables.ts';

interface JobFields {
  readonly regex: Fragment;
  readonly replacement: Fragment;
  readonly options: Fragment;
}

/** The delimiter is the second byte of the line, so each token needs a function to find it. */
function defineToken(name: string, endOf: (line: string, at: number) => number) {
  const pattern = (line: string, at: number): [string] | null => {
    const end = endOf(line, at);
    return end > at ? [line.slice(at, end)] : null;
  };
  return createToken({ name, pattern, line_breaks: false });
}

const Variable = defineToken('Variable', (line, at) => {
  STICKY_VARIABLE.lastIndex = at;
  return STICKY_VARIABLE.test(line) ? STICKY_VARIABLE.lastIndex : at;
});
const Delimiter = defineToken('Delimiter', (line, at) => (line[at] === line[1] ? at + 1 : at));
const EscapedDelimiter = defineToken('EscapedDelimiter', (line, at) =>
  line[at] === '\\' && line[at + 1] === line[1] ? at + 2 : at,
);
const Text = defineToken('Text', (line, at) => {
  const delimiter = line[1];
  let end = at;
  do end += line[end] === '\\' ? 2 : 1;
  while (end < line.length && line[end] !== delimiter && line[end] !== '$' && !startsToken(line, end));
  return end;
});

const startsToken = (line: string, at: number): boolean =>
  line[at] === '\\' && (line[at + 1] === line[1] || line[at + 1] === '$');

/** Cuts a job into its fields. In a dynamic job a variable stays whole, even if its name holds the delimiter. */
export class JobSplitter extends LineParser {
  constructor(dynamic: boolean) {
    const tokens = [Delimiter, EscapedDelimiter, Text];
    super(dynamic ? [Variable, ...tokens] : tokens, [Variable, ...tokens]);
    this.performSelfAnalysis();
  }

  split(line: Fragment): LineResult<JobFields> {
    return this.parseLine(line, () => this.job());
  }

  private readonly job = this.RULE('job', (): JobFields => {
    // Privoxy never looks at the command, which should be `s`.
    this.SUBRULE(this.content);
    const regex = this.SUBRULE(this.field);
    const replacement = this.SUBRULE2(this.field);
    return { regex, replacement, options: this.SUBRULE3(this.field) };
  });

  private readonly field = this.RULE('field', (): Fragment => {
    const delimiter = this.CONSUME(Delimiter);
    const tokens = this.SUBRULE(this.content);
    return this.ACTION(() => this.unescaped(delimiter.startOffset + 1, tokens));
  });

  private readonly content = this.RULE('content', (): IToken[] => {
    const tokens: IToken[] = [];
    this.MANY(() => tokens.push(this.OR(this.contentForms)));
    return tokens;
  });

  private readonly contentForms = [Text, EscapedDelimiter, Variable].map((type) => ({
    ALT: (): IToken => this.CONSUME(type),
  }));

  /** An escaped delimiter loses its backslash, and so keeps any meaning that it has in a regex. */
  private unescaped(from: number, tokens: readonly IToken[]): Fragment {
    const last = tokens.at(-1);
    const whole = sliceFragment(this.line, from, last ? last.startOffset + last.image.length : from);
    if (!tokens.some(({ tokenType }) => tokenType === EscapedDelimiter)) return whole;
    let text = '';
    const offsets: number[] = [];
    for (const { tokenType, image, startOffset } of tokens) {
      for (let at = tokenType === EscapedDelimiter ? 1 : 0; at < image.length; at++) {
        text += image[at];
        offsets.push(rangeIn(this.line, startOffset + at, startOffset + at).start);
      }
    }
    return { text, offsets, start: whole.start, end: whole.end };
  }
}
