import { reportLegacyUse } from '../patterns/pattern-regex.ts';
import { type Diagnostic, diagnose, type ParseResult, quote } from '../source/diagnostic.ts';
import { type Fragment, rangeIn, readLogicalLines } from '../source/logical-lines.ts';
import type { BadLine } from '../source/nodes.ts';
import type { SourceText } from '../source/source-text.ts';
import { FILTER_KINDS, type FilterBlock, type FilterFile } from './ast.ts';
import { FILTER_SYNTAX_CODES } from './codes.ts';
import { type FilterHeader, parseHeader } from './header-parser.ts';
import { asksForVariables, type JobFault, parseJob } from './parse-job.ts';

const HEADER_LOOKALIKE = /^((?:[a-z]+[-_ ]){0,2}(?:filter|tagger))s?[ \t]*:|^([A-Z-]*(?:FILTER|TAGGER))(?=[ \t])/i;

export function parseFilterSource(source: SourceText): ParseResult<FilterFile> {
  const { lines, comments } = readLogicalLines(source);
  const strayLines: Fragment[] = [];
  const groups: { header: FilterHeader; body: Fragment[] }[] = [];
  for (const line of lines) {
    const header = parseHeader(line);
    if (header) groups.push({ header, body: [] });
    else (groups.at(-1)?.body ?? strayLines).push(line);
  }

  const reader = new BlockReader(source);
  const strays = strayLines.map((line) => reader.stray(line));
  const blocks = groups.map(({ header, body }) => reader.block(header, body));
  const ast: FilterFile = { kind: 'FilterFile', strays, blocks, comments, start: 0, end: source.text.length };
  return { ast, diagnostics: reader.diagnostics };
}

class BlockReader {
  readonly diagnostics: Diagnostic[] = [];
  private readonly source: SourceText;

  constructor(source: SourceText) {
    this.source = source;
  }

  stray(line: Fragment): BadLine {
    const message = 'this line stands before the first header';
    const hint = 'start a filter with a line such as "FILTER: name description"';
    return this.dropped(line, { kind: FILTER_SYNTAX_CODES.jobBeforeHeader, range: line, message, hint });
  }

  block(header: FilterHeader, body: readonly Fragment[]): FilterBlock {
    const external = header.filterKind === 'external-filter';
    const dynamic = !external && body.some(asksForVariables);
    const lines = body.map((line, index) => (external ? this.command(line, index) : this.job(line, dynamic)));
    return { kind: 'FilterBlock', ...header, dynamic, lines, end: (body.at(-1) ?? header).end };
  }

  private job(line: Fragment, dynamic: boolean): FilterBlock['lines'][number] {
    const result = parseJob(line, dynamic);
    if ('fault' in result) return this.dropped(line, result.fault);
    reportLegacyUse(this.source, result.legacyUse, this.diagnostics);
    return result.job;
  }

  private command(line: Fragment, index: number): FilterBlock['lines'][number] {
    const { text, start, end } = line;
    if (index === 0) return { kind: 'FilterCommand', text, start, end };
    const hint = 'join the commands with | or ; on one line, or end a line with \\ to continue it';
    const message = 'an external filter has only one line';
    this.diagnostics.push(diagnose(this.source, FILTER_SYNTAX_CODES.secondCommand, line, message, { hint }));
    return { kind: 'BadLine', text, start, end };
  }

  private dropped(line: Fragment, fault: JobFault): BadLine {
    const { kind, range, message, hint } = mistypedHeader(line) ?? fault;
    const extras = hint === undefined ? {} : { hint };
    this.diagnostics.push(diagnose(this.source, kind, range, `${message}, so the line is dropped`, extras));
    return { kind: 'BadLine', text: line.text, start: line.start, end: line.end };
  }
}

function mistypedHeader(line: Fragment): JobFault | undefined {
  const match = HEADER_LOOKALIKE.exec(line.text);
  if (!match) return undefined;
  const meant = FILTER_KINDS.find((kind) => kind === (match[1] ?? match[2]).toLowerCase().replace(/[_ ]/g, '-'));
  const advice = meant ? `write "${meant.toUpperCase()}:"` : `use one of ${FILTER_KINDS.join(', ').toUpperCase()}`;
  return {
    kind: FILTER_SYNTAX_CODES.mistypedHeader,
    range: rangeIn(line, 0, match[0].length),
    message: `${quote(match[0])} starts no filter`,
    hint: `${advice}; until then the jobs below belong to the filter above`,
  };
}
