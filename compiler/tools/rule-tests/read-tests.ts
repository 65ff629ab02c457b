import type { ActionsFile } from '../../../grammar/actions/ast.ts';
import type { FilterBlock, FilterFile } from '../../../grammar/filters/ast.ts';
import type { ListFile } from '../../../grammar/lists/ast.ts';
import type { TagPattern } from '../../../grammar/patterns/ast.ts';
import type { Range, SourceText } from '../../../grammar/source/source-text.ts';
import type { ProjectFile } from '../../load/load-project.ts';
import type { Assertion, RuleTest } from './rule-test.ts';
import { type Key, readStatements, type Statement } from './statements.ts';

export interface TestedFile {
  readonly source: SourceText;
  readonly ast: ActionsFile | FilterFile | ListFile;
}

/** In a list, which is often another's work, a comment such as `# URL = …` is just a comment. */
export const KEYS_IN_LISTS: readonly Key[] = ['Blocked URL', 'Allowed URL', 'Referring Page', 'Resource Type'];

export function filesWithTests(files: readonly ProjectFile[]): TestedFile[] {
  return files.filter((file) => file.kind === 'actions' || file.kind === 'filters' || file.kind === 'list');
}

export function statementsIn({ source, ast }: TestedFile): Statement[] {
  const all = readStatements(source, ast.comments);
  return ast.kind === 'ListFile' ? all.filter(({ key }) => key && KEYS_IN_LISTS.includes(key)) : all;
}

/** `# Level 9 needs = config line …` */
interface LevelNeed {
  readonly level: number;
  readonly need: string;
}

/** As in Privoxy's own test tool. */
const DEFAULT_LEVELS: Partial<Record<Assertion['kind'], number>> = { header: 1, actions: 5, blocked: 7, redirect: 108 };
const LEVEL_NEED = /^level (\d+) needs$/i;

/** The tests in the comments of some files, in order. */
export function readTests(files: readonly TestedFile[]): { tests: RuleTest[]; needs: LevelNeed[] } {
  const tests: RuleTest[] = [];
  const needs: LevelNeed[] = [];
  /** By URL, how many tests stood above its last overwrite condition, in this file and earlier ones. */
  const overwritten = new Map<string | undefined, number>();
  for (const file of files) {
    const reader = new TestReader(file, tests);
    for (const statement of statementsIn(file)) {
      const level = LEVEL_NEED.exec(statement.name)?.[1];
      if (level !== undefined) needs.push({ level: Number(level), need: statement.value });
      else if (statement.key === 'Overwrite condition') overwritten.set(statement.value, tests.length);
      else if (statement.key !== undefined) reader.read(statement.key, statement);
    }
  }
  for (const [index, test] of tests.entries()) {
    const above = 'url' in test.assertion ? overwritten.get(test.assertion.url) : undefined;
    if (index < (above ?? 0)) test.skip = 'overwritten by a later file or section';
  }
  return { tests, needs };
}

class TestReader {
  private readonly file: TestedFile;
  private readonly tests: RuleTest[];
  /** What tests refer to and the reader has not passed yet, the nearest last. */
  private readonly tagsAhead: TagPattern[];
  private readonly filtersAhead: FilterBlock[];
  private filter: FilterBlock | undefined;
  private current: RuleTest | undefined;
  private stickyActions: string | undefined;
  private levelOffset = 0;

  constructor(file: TestedFile, tests: RuleTest[]) {
    this.file = file;
    this.tests = tests;
    this.tagsAhead = file.ast.kind === 'ActionsFile' ? tagPatterns(file.ast).reverse() : [];
    this.filtersAhead = file.ast.kind === 'FilterFile' ? file.ast.blocks.toReversed() : [];
  }

  read(key: Key, statement: Statement): void {
    const isPassed = (node: Range | undefined): boolean => node !== undefined && node.start < statement.start;
    while (isPassed(this.tagsAhead.at(-1))) this.tagsAhead.pop();
    while (isPassed(this.filtersAhead.at(-1))) this.filter = this.filtersAhead.pop();

    const assertion = this.assertionOf(key, statement);
    if (assertion) this.begin(statement, assertion);
    else if (!this.amend(key, statement.value))
      this.begin(statement, malformed('this line belongs to no test above it'));
  }

  /** For the keys that begin a test. */
  private assertionOf(key: Key, { value }: Statement): Assertion | undefined {
    switch (key) {
      case 'Blocked URL':
        return { kind: 'blocked', url: value };
      case 'Allowed URL':
        return { kind: 'allowed', url: value };
      case 'URL':
        if (this.stickyActions === undefined) return malformed('a "Sticky Actions" line must come before this one');
        return { kind: 'actions', url: value, expected: this.stickyActions };
      case 'Redirected URL':
        return { kind: 'redirect', url: value };
      case 'Set Header':
        return { kind: 'header', header: value, tag: tagFor(this.tagsAhead.at(-1)) };
      case 'Filter Input':
        return this.continuesInput() ? undefined : filterAssertion(this.filter, value);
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
    const assertion = this.current?.assertion;
    return assertion?.kind === 'filter' && assertion.expected === undefined;
  }

  private begin({ name, value, start, end }: Statement, assertion: Assertion): void {
    const level = (DEFAULT_LEVELS[assertion.kind] ?? 0) + this.levelOffset;
    this.current = { source: this.file.source, range: { start, end }, title: `${name} = ${value}`, assertion, level };
    this.tests.push(this.current);
  }

  /** For the other keys. False if there is nothing that the line could apply to. */
  private amend(key: Key, value: string): boolean {
    if (key === 'Sticky Actions') this.stickyActions = value;
    else if (key === 'Default level offset') this.levelOffset = Number.parseInt(value, 10) || 0;
    else return this.current !== undefined && amendTest(this.current, key, value);
    return true;
  }
}

const malformed = (reason: string): Assertion => ({ kind: 'malformed', reason });

function amendTest(test: RuleTest, key: Key, value: string): boolean {
  const { assertion } = test;
  const isAboutRequest = ['blocked', 'allowed', 'actions', 'redirect', 'header'].includes(assertion.kind);
  if (key === 'Level') test.level = Number.parseInt(value, 10);
  else if (key === 'Ignore') test.skip = /^(?:yes|true|1)\b/i.test(value) ? 'marked "Ignore"' : undefined;
  else if (key === 'Referring Page' && isAboutRequest) test.page = value;
  else if (key === 'Resource Type' && isAboutRequest) test.type = value;
  else if (key === 'Redirect Destination' && assertion.kind === 'redirect') assertion.expected = value;
  else if (key === 'Expect Header' && assertion.kind === 'header') assertion.expected = value;
  else if (key === 'Request URL' && (assertion.kind === 'header' || assertion.kind === 'filter')) assertion.url = value;
  else if (key === 'Filter Input' && assertion.kind === 'filter') assertion.input += `\n${value}`;
  else if (key === 'Expect Output' && assertion.kind === 'filter') {
    assertion.expected = assertion.expected === undefined ? value : `${assertion.expected}\n${value}`;
  } else return assertion.kind === 'live' || assertion.kind === 'malformed';
  return true;
}

function tagPatterns({ blocks }: ActionsFile): TagPattern[] {
  const patterns = blocks.flatMap((block) => (block.kind === 'Section' ? block.patterns : []));
  return patterns.filter((pattern) => pattern.kind === 'TagPattern').filter(({ tagKind }) => tagKind === 'TAG');
}

/** A header test names its section by the next `TAG:` pattern, without that pattern's anchors and backslashes. */
function tagFor(pattern: TagPattern | undefined): string | undefined {
  return pattern?.text.slice('TAG:'.length).replace(/^\^|\$$|\\/g, '');
}

function filterAssertion(block: FilterBlock | undefined, input: string): Assertion {
  if (!block) return malformed('a filter test stands in a filter file, below the header of its filter');
  return { kind: 'filter', filter: { kind: block.filterKind, name: block.name.text, start: block.start }, input };
}
