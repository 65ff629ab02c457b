import { type Diagnostic, type DiagnosticKind, diagnose, quote } from '../../../grammar/source/diagnostic.ts';
import { readLogicalLines } from '../../../grammar/source/logical-lines.ts';
import type { Comment } from '../../../grammar/source/nodes.ts';
import type { Range } from '../../../grammar/source/source-text.ts';
import type { ProjectFile } from '../../load/load-project.ts';
import { nearest } from '../../model/nearest.ts';
import { blocking } from './rule.ts';

export const BAD_SUPPRESSION: DiagnosticKind = {
  code: 'bad-suppression',
  severity: 'warning',
  summary:
    'A privet-disable comment has no known scope, or names no code that can be switched off. Errors can never be switched off.',
  example: blocking('# privet-disable-next-line star-lable', '*.example.com'),
};

/** `# privet-disable-next-line code, other-code -- why` */
const DIRECTIVE = /^[ \t]*privet-disable(\S*)(.*)/s;
export const SUPPRESSION_SCOPES = ['-line', '-next-line', '-file'];

/** What the comments of one file switch off. */
export class Suppressions {
  readonly faults: Diagnostic[] = [];
  private readonly file: ProjectFile;
  private readonly wholeFile = new Set<string>();
  /** As `line code`. */
  private readonly byLine = new Set<string>();
  private logicalLines: readonly Range[] | undefined;
  private passedLines = 0;

  constructor(file: ProjectFile, kinds: readonly DiagnosticKind[]) {
    this.file = file;
    const allowed = kinds.filter(({ severity }) => severity !== 'error').map(({ code }) => code);
    for (const comment of file.ast.comments) this.read(comment, allowed);
  }

  covers({ severity, code, line }: Diagnostic): boolean {
    return severity !== 'error' && (this.wholeFile.has(code) || this.byLine.has(`${line} ${code}`));
  }

  private read(comment: Comment, allowed: readonly string[]): void {
    const [, scope, rest] = DIRECTIVE.exec(comment.text) ?? [];
    if (scope === undefined) return;
    const codes = rest
      .split(' --', 1)[0]
      .split(/[\s,]+/)
      .filter(Boolean);
    if (!SUPPRESSION_SCOPES.includes(scope) || codes.length === 0) {
      this.report(
        comment,
        'this switches nothing off',
        `write ${SUPPRESSION_SCOPES.map((each) => `"privet-disable${each} CODE"`).join(' or ')}`,
      );
      return;
    }
    for (const code of new Set(codes)) {
      const near = allowed.includes(code) ? code : nearest(code, allowed);
      if (near !== code)
        this.report(
          comment,
          `${quote(code)} is not the code of a warning or a note`,
          near && `did you mean "${near}"?`,
        );
      else if (scope === '-file') this.wholeFile.add(code);
      else this.cover(this.linesFor(comment, scope), code);
    }
  }

  /** A scope covers all the physical lines of a continued one. Comments are read in order. */
  private linesFor(comment: Comment, scope: string): [first: number, last: number] {
    const { source } = this.file;
    this.logicalLines ??= readLogicalLines(source).lines;
    const lines = this.logicalLines;
    while (lines[this.passedLines]?.start <= comment.start) this.passedLines++;
    const [above, below] = [lines[this.passedLines - 1], lines[this.passedLines]];
    const own = source.lineAt(comment.start);
    const aboveEnds = above ? source.lineAt(above.end) : 0;
    if (scope === '-line') return aboveEnds >= own ? [source.lineAt(above.start), aboveEnds] : [own, own];
    return [own + 1, aboveEnds > own || !below ? own + 1 : source.lineAt(below.end)];
  }

  private cover([first, last]: [number, number], code: string): void {
    // Of many comments about one long line, only the first has to iterate over it.
    if (this.byLine.has(`${first} ${code}`) && this.byLine.has(`${last} ${code}`)) return;
    for (let line = first; line <= last; line++) this.byLine.add(`${line} ${code}`);
  }

  private report(comment: Comment, message: string, hint: string | undefined): void {
    this.faults.push(diagnose(this.file.source, BAD_SUPPRESSION, comment, message, { hint }));
  }
}
