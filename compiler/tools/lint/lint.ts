import type { UrlPattern } from '../../../grammar/patterns/ast.ts';
import { type Diagnostic, type DiagnosticKind, diagnose } from '../../../grammar/source/diagnostic.ts';
import type { SourceText } from '../../../grammar/source/source-text.ts';
import type { Project, ProjectFile } from '../../load/load-project.ts';
import { Memo } from '../../model/memo.ts';
import type { Model } from '../../model/model.ts';
import { ALL_KINDS } from './catalog.ts';
import { filterBlocks } from './filters/filter-blocks.ts';
import { isImpossibleHost } from './hosts/impossible-host.ts';
import { type Finding, testsPath } from './rule.ts';
import { FILTER_RULES, HOST_RULES, JOB_RULES, PATH_RULES, PATTERN_RULES, SECTION_RULES } from './rules.ts';
import { Suppressions } from './suppressions.ts';

const lintedPatterns = new Memo<void>();

/** The warnings, which are cheap enough for every compile, and the notes if they are asked for. */
export function lint(model: Model, options: { notes: boolean }): Diagnostic[] {
  return lintEachLine(model, options).concat(lintTogether(model, options));
}

/** The rules that look at one pattern or one job. */
export function lintEachLine(model: Model, { notes }: { notes: boolean }): Diagnostic[] {
  const diagnostics: Diagnostic[] = [];
  for (const file of model.project.files) {
    lintedPatterns.get(file.ast, [notes], diagnostics, (found) => lintPatterns(file, notes, found));
  }
  const jobRules = JOB_RULES.filter((rule) => notes || !isNote(rule));
  for (const { source, block } of filterBlocks(model)) {
    for (const job of block.lines.filter((line) => line.kind === 'Job')) {
      for (const rule of jobRules)
        for (const found of rule.check(job, block)) diagnostics.push(report(source, rule, found));
    }
  }
  return diagnostics;
}

/** The rules that compare lines, or look at headers. */
export function lintTogether(model: Model, { notes }: { notes: boolean }): Diagnostic[] {
  const diagnostics: Diagnostic[] = [];
  for (const rule of [...SECTION_RULES, ...FILTER_RULES].filter((rule) => notes || !isNote(rule))) {
    for (const { source, ...found } of rule.check(model)) diagnostics.push(report(source, rule, found));
  }
  return diagnostics;
}

/** Without what `privet-disable` comments switch off, and with a warning for each such comment that is faulty. */
export function withoutSuppressed(project: Project, diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const byFile = new Map(project.files.map((file) => [file.source.file, new Suppressions(file, ALL_KINDS)]));
  const faults = [...byFile.values()].flatMap((suppressions) => suppressions.faults);
  return [...diagnostics, ...faults].filter((diagnostic) => !byFile.get(diagnostic.file)?.covers(diagnostic));
}

function lintPatterns(file: ProjectFile, notes: boolean, diagnostics: Diagnostic[]): void {
  forEachUrlPattern(file, ({ kind, text, host, ports, path, start, end }) => {
    // A compact node would make its parts anew for each lint rule.
    const pattern = { kind, text, host, ports, path, start, end };
    const warning = warningFor(pattern, file.source);
    if (warning) diagnostics.push(warning);
    else if (notes) addNotes(pattern, file.source, diagnostics);
  });
}

function forEachUrlPattern(file: ProjectFile, use: (pattern: UrlPattern) => void): void {
  if (file.kind === 'config' || file.kind === 'trust') {
    for (const line of file.ast.lines) if ('pattern' in line) use(line.pattern);
  }
  for (const block of file.kind === 'actions' ? file.ast.blocks : []) {
    if (block.kind !== 'Section') continue;
    for (let index = 0; index < block.patterns.length; index++) {
      const pattern = block.patterns[index];
      if (pattern.kind === 'UrlPattern') use(pattern);
    }
  }
}

const isNote = ({ severity }: DiagnosticKind): boolean => severity === 'info';
const [PATTERN_NOTES, PATTERN_WARNINGS] = [PATTERN_RULES.filter(isNote), PATTERN_RULES.filter((rule) => !isNote(rule))];
const [PATH_NOTES, PATH_WARNINGS] = [PATH_RULES.filter(isNote), PATH_RULES.filter((rule) => !isNote(rule))];

function warningFor(pattern: UrlPattern, source: SourceText): Diagnostic | undefined {
  const { host, path } = pattern;
  if (host?.kind === 'HostGlob' && isImpossibleHost(host)) return first(source, HOST_RULES, host, pattern);
  const warning = first(source, PATTERN_WARNINGS, pattern, source);
  return warning ?? (testsPath(path) ? first(source, PATH_WARNINGS, path, source) : undefined);
}

function addNotes(pattern: UrlPattern, source: SourceText, diagnostics: Diagnostic[]): void {
  const onPattern = first(source, PATTERN_NOTES, pattern, source);
  if (onPattern) diagnostics.push(onPattern);
  const onPath = testsPath(pattern.path) && first(source, PATH_NOTES, pattern.path, source);
  if (onPath) diagnostics.push(onPath);
}

function first<Subject, Context>(
  source: SourceText,
  rules: readonly (DiagnosticKind & {
    check(subject: Subject, context: Context, source: SourceText): Finding | undefined;
  })[],
  subject: Subject,
  context: Context,
): Diagnostic | undefined {
  for (let index = 0; index < rules.length; index++) {
    const found = rules[index].check(subject, context, source);
    if (found) return report(source, rules[index], found);
  }
  return undefined;
}

function report(source: SourceText, kind: DiagnosticKind, { range, message, ...extras }: Finding): Diagnostic {
  return diagnose(source, kind, range, message, extras);
}
