import { createToken } from 'chevrotain';
import { parseUrlPattern } from '../patterns/url-pattern.ts';
import { type Diagnostic, diagnose, type ParseResult } from '../source/diagnostic.ts';
import { LineParser, type LineResult } from '../source/line-parser.ts';
import { type Fragment, readLogicalLines } from '../source/logical-lines.ts';
import type { SourceText } from '../source/source-text.ts';
import type { TrustEntry, TrustFile } from './ast.ts';
import { TRUST_CODES } from './codes.ts';

// Privoxy turns a leading `+` into a `~` and drops one `~`, so a second sign already belongs to the pattern.
const Referrer = createToken({ name: 'Referrer', pattern: /\+/, push_mode: 'pattern' });
const Allow = createToken({ name: 'Allow', pattern: /~/, push_mode: 'pattern' });
const Pattern = createToken({ name: 'Pattern', pattern: /[\0-\xff]+/ });
const MODES = { defaultMode: 'sign', modes: { sign: [Referrer, Allow, Pattern], pattern: [Pattern] } };

interface TrustLine {
  readonly effect: TrustEntry['effect'];
  readonly pattern: Fragment;
}

class TrustParser extends LineParser {
  constructor() {
    super(MODES, MODES.modes.sign);
    this.performSelfAnalysis();
  }

  parse(line: Fragment): LineResult<TrustLine> {
    return this.parseLine(line, () => this.entry());
  }

  private readonly entry = this.RULE('entry', (): TrustLine => {
    const sign = this.OPTION(() =>
      this.OR([{ ALT: () => this.CONSUME(Referrer) }, { ALT: () => this.CONSUME(Allow) }]),
    );
    const pattern = this.CONSUME(Pattern);
    return this.ACTION(() => ({
      effect: sign === undefined ? 'deny' : sign.tokenType === Allow ? 'allow' : 'referrer',
      pattern: this.fragmentOf(pattern),
    }));
  });
}

let parser: TrustParser | undefined;

export function parseTrustSource(source: SourceText): ParseResult<TrustFile> {
  const { lines: fragments, comments } = readLogicalLines(source);
  const diagnostics: Diagnostic[] = [];
  const lines = fragments.map((line): TrustFile['lines'][number] => {
    const { text, start, end } = line;
    return parseEntry(source, line, diagnostics) ?? { kind: 'BadLine', text, start, end };
  });
  return { ast: { kind: 'TrustFile', lines, comments, start: 0, end: source.text.length }, diagnostics };
}

function parseEntry(source: SourceText, line: Fragment, diagnostics: Diagnostic[]): TrustEntry | undefined {
  parser ??= new TrustParser();
  const result = parser.parse(line);
  if ('failure' in result) {
    diagnostics.push(diagnose(source, TRUST_CODES.emptyEntry, line, 'this line has no pattern, so it is skipped'));
    return undefined;
  }
  const { effect, pattern: written } = result.node;
  const pattern = parseUrlPattern(source, written, diagnostics);
  return pattern && { kind: 'TrustEntry', effect, text: written.text, pattern, start: line.start, end: line.end };
}
