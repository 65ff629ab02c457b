import { parsePattern } from '../patterns/pattern.ts';
import { type Diagnostic, type DiagnosticKind, diagnose, type ParseResult, quote } from '../source/diagnostic.ts';
import { type Fragment, forEachLogicalLine, sliceFragment, trimFragment } from '../source/logical-lines.ts';
import { type BadLine, badLine, type Word, word } from '../source/nodes.ts';
import type { SourceText } from '../source/source-text.ts';
import { type ActionListFault, ActionListParser } from './action-list-parser.ts';
import type { ActionsFile, ActionUse, AliasDefinition, Section, SectionHeader, VersionSetting } from './ast.ts';
import { ACTIONS_SYNTAX_CODES as CODES } from './codes.ts';

type Block = ActionsFile['blocks'][number];

interface OpenSection extends Section {
  readonly patterns: Section['patterns'][number][];
  end: number;
}

const SPECIAL_BLOCKS = ['settings', 'description', 'alias'];
const VERSION_PREFIX = 'for-privoxy-version=';
/** Below a broken header, such a line is the rest of that header and no pattern. */
const HEADER_REMAINDER = /^[+\-}]/;

const isSpecial = (header: Fragment): boolean => header.text.startsWith('{{');

let listParser: ActionListParser | undefined;

/** May give a pattern's node in place of the parser: one from an earlier parse, or a compact one. */
type NodeFor = (line: Fragment) => Section['patterns'][number] | undefined;

export function parseActionsSource(source: SourceText, nodeFor?: NodeFor): ParseResult<ActionsFile> {
  const reader = new BlockReader(source, nodeFor);
  const comments = forEachLogicalLine(source, (line) => reader.read(line));
  const ast: ActionsFile = {
    kind: 'ActionsFile',
    blocks: reader.finish(),
    comments,
    start: 0,
    end: source.text.length,
  };
  return { ast, diagnostics: reader.diagnostics };
}

/** Takes a file line by line, since a list's one section may have a million of them. */
class BlockReader {
  readonly diagnostics: Diagnostic[] = [];
  private readonly blocks: (Block | Block[])[] = [];
  /** The first of `SPECIAL_BLOCKS` that may still come. */
  private nextSpecial = 0;
  private header: Fragment | undefined;
  /** The lines below the header, unless it is a section's. */
  private body: Fragment[] = [];
  private section: OpenSection | undefined;

  constructor(
    private readonly source: SourceText,
    private readonly nodeFor?: NodeFor,
  ) {}

  read(line: Fragment): void {
    const header = this.header;
    if (line.text[0] === '{') {
      this.closeBlock();
      this.header = line;
    } else if (this.section === undefined && (header === undefined || isSpecial(header))) {
      this.body.push(line);
    } else if (header) {
      this.section ??= this.openSection(header, line);
      this.addPattern(this.section, line);
    }
  }

  finish(): Block[] {
    this.closeBlock();
    return this.blocks.flat();
  }

  private closeBlock(): void {
    const header = this.header;
    if (header === undefined) this.blocks.push(this.strayLines(this.body));
    else if (isSpecial(header)) this.blocks.push(this.specialBlock(header, this.body));
    else this.blocks.push(this.section ?? this.openSection(header, undefined));
    this.body = [];
    this.section = undefined;
  }

  private strayLines(lines: readonly Fragment[]): BadLine[] {
    if (lines.length > 0) {
      const hint = 'put a header such as "{+block{Unwanted.}}" above it';
      this.report(CODES.textBeforeHeader, { range: lines[0], message: 'this stands before the first header', hint });
    }
    return lines.map(badLine);
  }

  private specialBlock(line: Fragment, body: readonly Fragment[]): Block | Block[] {
    const inner = trimFragment(sliceFragment(line, 2, line.text.length - 2));
    const name = line.text.endsWith('}}') ? inner.text.toLowerCase() : '';
    const rank = SPECIAL_BLOCKS.indexOf(name);
    if (rank < 0) {
      const hint = 'the special headers are {{settings}}, {{description}} and {{alias}}; a section has single braces';
      this.report(CODES.badSpecialHeader, { range: line, message: `unknown special header ${quote(line.text)}`, hint });
      return [line, ...body].map(badLine);
    }
    if (rank < this.nextSpecial) {
      const hint = '{{settings}}, {{description}} and {{alias}} come once each, in this order, before any section';
      this.report(CODES.badSpecialHeader, { range: line, message: `{{${name}}} cannot stand here`, hint });
    }
    this.nextSpecial = Math.max(this.nextSpecial, rank + 1);
    const common = { header: word(line), start: line.start, end: (body.at(-1) ?? line).end };
    if (name === 'settings') return { kind: 'SettingsBlock', ...common, lines: body.map(setting) };
    if (name === 'description') return { kind: 'DescriptionBlock', ...common, lines: body.map(word) };
    return { kind: 'AliasBlock', ...common, lines: body.map((each) => this.alias(each) ?? badLine(each)) };
  }

  private alias(line: Fragment): AliasDefinition | undefined {
    const equals = line.text.indexOf('=');
    const list = trimFragment(sliceFragment(line, equals + 1));
    if (equals <= 0 || list.text === '') {
      return this.report(CODES.badAlias, { range: line, message: 'expected an alias, "name = actions"' });
    }
    const actions = parseActionList(list);
    if (!Array.isArray(actions)) {
      const hint = list.text.startsWith('{') ? "an alias's actions have no braces around them" : actions.hint;
      return this.report(CODES.badAlias, { ...actions, hint });
    }
    const name = word(trimFragment(sliceFragment(line, 0, equals)));
    return { kind: 'AliasDefinition', name, actions, start: line.start, end: line.end };
  }

  private openSection(line: Fragment, next: Fragment | undefined): OpenSection {
    this.nextSpecial = SPECIAL_BLOCKS.length;
    const header = this.sectionHeader(line, next) ?? badLine(line);
    return { kind: 'Section', header, patterns: [], start: line.start, end: line.end };
  }

  private addPattern(section: OpenSection, line: Fragment): void {
    const isRemainder = section.header.kind === 'BadLine' && HEADER_REMAINDER.test(line.text);
    section.patterns.push(
      (isRemainder ? undefined : (this.nodeFor?.(line) ?? parsePattern(this.source, line, this.diagnostics))) ??
        badLine(line),
    );
    section.end = line.end;
  }

  private sectionHeader(line: Fragment, next: Fragment | undefined): SectionHeader | undefined {
    const closed = line.text.length > 1 && line.text.endsWith('}');
    const actions = closed
      ? parseActionList(trimFragment(sliceFragment(line, 1, line.text.length - 1)))
      : { range: line, message: 'a section header must end with "}"' };
    if (Array.isArray(actions)) return { kind: 'SectionHeader', actions, start: line.start, end: line.end };
    return this.report(CODES.badSectionHeader, { ...actions, hint: this.likelyCause(line, next) ?? actions.hint });
  }

  private likelyCause(header: Fragment, next: Fragment | undefined): string | undefined {
    if (header.text.endsWith('\\')) return 'a "\\" continues a line only as its very last character';
    if (next && HEADER_REMAINDER.test(next.text)) return 'to go on in the next line, end this one with a "\\"';
    if (this.source.text[header.end] === '#') return 'a "#" starts a comment even inside braces: write "\\#"';
    return /\}\s*[^\s}+-][^}]*$/.test(header.text.slice(-200)) ? 'a pattern needs a line of its own' : undefined;
  }

  private report(kind: DiagnosticKind, { range, message, hint }: ActionListFault): undefined {
    this.diagnostics.push(diagnose(this.source, kind, range, message, hint ? { hint } : undefined));
  }
}

function parseActionList(list: Fragment): ActionUse[] | ActionListFault {
  listParser ??= new ActionListParser();
  return listParser.parse(list);
}

function setting(line: Fragment): VersionSetting | Word {
  if (!line.text.startsWith(VERSION_PREFIX)) return word(line);
  const version = word(sliceFragment(line, VERSION_PREFIX.length));
  return { kind: 'VersionSetting', version, start: line.start, end: line.end };
}
