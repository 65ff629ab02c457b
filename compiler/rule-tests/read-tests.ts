import type { ActionsFile } from '../../grammar/actions/ast.ts';
import type { FilterFile } from '../../grammar/filters/ast.ts';
import type { SourceText } from '../../grammar/source/source-text.ts';
import type { Question, RuleTest } from './rule-test.ts';
import { type Key, readStatements, type Statement } from './statements.ts';

export interface TestedFile {
  readonly source: SourceText;
  readonly ast: ActionsFile | FilterFile;
}

/** `# Level 9 needs = config line …` */
export interface LevelNeed {
  readonly level: number;
  readonly need: string;
}

/** As in Privoxy's own test tool. */
const DEFAULT_LEVELS: Partial<Record<Question['kind'], number>> = { header: 1, actions: 5, blocked: 7, redirect: 108 };
const LEVEL_NEED = /^level (\d+) needs$/i;

/** The tests in the comments of some files, in order. */
export function readTests(files: readonly TestedFile[]): { tests: RuleTest[]; needs: LevelNeed[] } {
  const tests: RuleTest[] = [];
  const needs: LevelNeed[] = [];
  for (const file of files) {
    const reader = new FileReader(file, tests);
    for (const statement of readStatements(file.source, file.ast.comments)) {
      const level = LEVEL_NEED.exec(statement.name)?.[1];
      if (level !== undefined) needs.push({ level: Number(level), need: statement.value });
      else if (statement.key !== undefined) reader.read(statement.key, statement);
    }
  }
  return { tests, needs };
}

class FileReader {
  readonly #file: TestedFile;
  /** Those of earlier files too, which an overwrite condition can switch off. */
  readonly #tests: RuleTest[];
  #current: RuleTest | undefined;
  #stickyActions: string | undefined;
  #levelOffset = 0;

  constructor(file: TestedFile, tests: RuleTest[]) {
    this.#file = file;
    this.#tests = tests;
  }

  read(key: Key, statement: Statement): void {
    const question = this.questionOf(key, statement);
    if (question) this.begin(statement, question);
    else if (!this.amend(key, statement.value))
      this.begin(statement, malformed('this line belongs to no test above it'));
  }

  /** For the keys that begin a test. */
  private questionOf(key: Key, { value, start }: Statement): Question | undefined {
    switch (key) {
      case 'Blocked URL':
        return { kind: 'blocked', url: value };
      case 'Allowed URL':
        return { kind: 'allowed', url: value };
      case 'URL':
        if (this.#stickyActions === undefined) return malformed('a "Sticky Actions" line must come before this one');
        return { kind: 'actions', url: value, expected: this.#stickyActions };
      case 'Redirected URL':
        return { kind: 'redirect', url: value };
      case 'Set Header':
        return { kind: 'header', header: value, tag: tagAfter(this.#file.ast, start) };
      case 'Filter Input':
        return this.continuesInput() ? undefined : filterQuestion(this.#file.ast, start, value);
      case 'Fetch Test':
      case 'Method Test':
      case 'Trusted CGI Request':
      case 'Request Header':
        return { kind: 'live' };
      default:
        return undefined;
    }
  }

  private continuesInput(): boolean {
    const question = this.#current?.question;
    return question?.kind === 'filter' && question.expected === undefined;
  }

  private begin({ name, value, start, end }: Statement, question: Question): void {
    const level = (DEFAULT_LEVELS[question.kind] ?? 0) + this.#levelOffset;
    this.#current = { source: this.#file.source, range: { start, end }, title: `${name} = ${value}`, question, level };
    this.#tests.push(this.#current);
  }

  /** For the other keys. False if there is nothing that the line could apply to. */
  private amend(key: Key, value: string): boolean {
    if (key === 'Sticky Actions') this.#stickyActions = value;
    else if (key === 'Default level offset') this.#levelOffset = Number.parseInt(value, 10) || 0;
    else if (key === 'Overwrite condition') skipOverwritten(this.#tests, value);
    else return this.#current !== undefined && amendTest(this.#current, key, value);
    return true;
  }
}

const malformed = (reason: string): Question => ({ kind: 'malformed', reason });

function amendTest(test: RuleTest, key: Key, value: string): boolean {
  const { question } = test;
  if (key === 'Level') test.level = Number.parseInt(value, 10);
  else if (key === 'Ignore') test.skip = /^(?:yes|true|1)\b/i.test(value) ? 'marked "Ignore"' : undefined;
  else if (key === 'Redirect Destination' && question.kind === 'redirect') question.expected = value;
  else if (key === 'Expect Header' && question.kind === 'header') question.expected = value;
  else if (key === 'Request URL' && (question.kind === 'header' || question.kind === 'filter')) question.url = value;
  else if (key === 'Filter Input' && question.kind === 'filter') question.input += `\n${value}`;
  else if (key === 'Expect Output' && question.kind === 'filter') {
    question.expected = question.expected === undefined ? value : `${question.expected}\n${value}`;
  } else return question.kind === 'live' || question.kind === 'malformed';
  return true;
}

function skipOverwritten(tests: readonly RuleTest[], url: string): void {
  for (const test of tests) {
    if ('url' in test.question && test.question.url === url) test.skip = 'overwritten by a later file or section';
  }
}

/** A header test names its section by the next `TAG:` pattern, without that pattern's anchors and backslashes. */
function tagAfter(ast: TestedFile['ast'], offset: number): string | undefined {
  for (const block of ast.kind === 'ActionsFile' ? ast.blocks : []) {
    if (block.kind !== 'Section' || block.end < offset) continue;
    const pattern = block.patterns.find(
      (each) => each.start > offset && each.kind === 'TagPattern' && each.tagKind === 'TAG',
    );
    if (pattern) return pattern.text.slice('TAG:'.length).replace(/^\^|\$$|\\/g, '');
  }
  return undefined;
}

function filterQuestion(ast: TestedFile['ast'], offset: number, input: string): Question {
  const block = ast.kind === 'FilterFile' ? ast.blocks.findLast(({ start }) => start < offset) : undefined;
  if (!block) return malformed('a filter test stands in a filter file, below the header of its filter');
  return { kind: 'filter', filter: { kind: block.filterKind, name: block.name.text, start: block.start }, input };
}
