import type { Section } from '../../../../grammar/actions/ast.ts';
import type { ListLine } from '../../../../grammar/lists/ast.ts';
import type { AstNode } from '../../../../grammar/tree/node.ts';
import type { FileOfKind, ProjectFile } from '../../../load/load-project.ts';
import { audienceOf, claimToAllow } from '../../../model/lists/list-purpose.ts';
import type { ActionsSection } from '../../../model/model.ts';
import { hashesOf, type PatternHashes, provideHashes } from '../../lint/sections/pattern-hashes.ts';
import type { CleanLine, FileState } from './file-state.ts';

/**
 * A node's strings keep the whole text alive that they were cut from. So edited lines count as clean only in batches of
 * this size, and not with a version of the file for each.
 */
const CLEAN_BATCH = 2000;

/** Whether a line of a list has no bearing on the diagnostics of any other line. */
function isIndependent(line: ListLine): boolean {
  if (line.kind === 'HostRule') return line.effect === 'block';
  return ['HostsEntry', 'ListedName', 'NetworkRule', 'PatternRule', 'CosmeticRule'].includes(line.kind);
}

const NO_HASHES: PatternHashes = { text: 0, lastLabel: 0, site: 0, path: 0 };

function cleanLine(node: AstNode, rule?: CleanLine['rule']): CleanLine {
  const { text, lastLabel, site, path } = rule ? hashesOf(rule.node) : NO_HASHES;
  return { node, rule, text, lastLabel, site, path };
}

/** A file without its clean lines, so that the passes which look at one line at a time see only the others. */
export class PartialFile {
  readonly file: ProjectFile;
  private readonly wholeSections = new Map<Section, { node: Section; firstClean: number }>();
  /** The lines that may become clean, each with the header that it depends on. */
  private readonly candidates: { node: AstNode; header?: AstNode }[] = [];
  private readonly compiled = new Map<AstNode, CleanLine>();
  private nextClean = 0;

  constructor(
    private readonly whole: ProjectFile,
    private readonly state: FileState,
    private clean = state.clean,
  ) {
    this.file = this.withoutCleanLines(whole);
  }

  /** A section of the partial file's model, with its clean rules put back. */
  restore(section: ActionsSection): ActionsSection {
    const { node = section.node, firstClean = 0 } = this.wholeSections.get(section.node) ?? {};
    for (const rule of section.rules) this.compiled.set(rule.node, cleanLine(rule.node, rule));
    const rules = new Array<ActionsSection['rules'][number]>(node.patterns.length);
    const hashes = new Array<PatternHashes>(node.patterns.length);
    let [count, next] = [0, firstClean];
    for (const pattern of node.patterns) {
      const line = this.clean[next]?.node === pattern ? this.clean[next++] : this.compiled.get(pattern);
      if (!line?.rule) continue;
      rules[count] = line.rule;
      hashes[count++] = line;
    }
    rules.length = hashes.length = count;
    provideHashes(rules, hashes);
    return { ...section, file: this.whole.kind === 'actions' ? this.whole : section.file, node, rules };
  }

  /** Records the lines that have been checked and have no diagnostic. */
  markClean(linesWithDiagnostics: ReadonlySet<number>): void {
    const { source } = this.whole;
    const isFaulty = ({ start, end }: AstNode): boolean => {
      const line = source.lineAt(start);
      return end > source.lineRange(line).end || linesWithDiagnostics.has(line);
    };
    const fresh = this.candidates.filter(({ node, header }) => !isFaulty(node) && !(header && isFaulty(header)));
    if (this.clean.length > 0 && fresh.length < CLEAN_BATCH) return;
    const added = fresh.map(({ node }): CleanLine => this.compiled.get(node) ?? cleanLine(node));
    this.state.clean = this.clean.concat(added).sort((a, b) => a.node.start - b.node.start);
  }

  private withoutCleanLines(file: ProjectFile): ProjectFile {
    if (file.kind === 'list') return this.partialList(file);
    if (file.kind === 'filters') {
      // The jobs of a filter that is defined twice are not compiled, and its name has a diagnostic.
      const blocks = file.ast.blocks.map((block) => ({
        ...block,
        lines: this.unchecked(block.lines, ({ kind }) => kind === 'Job', block.name),
      }));
      return { ...file, ast: { ...file.ast, blocks } };
    }
    if (file.kind !== 'actions') return file;
    const blocks = file.ast.blocks.map((block) => {
      if (block.kind !== 'Section') return block;
      const whole = { node: block, firstClean: this.nextClean };
      const partial = { ...block, patterns: this.unchecked(block.patterns, ({ kind }) => kind !== 'BadLine') };
      this.wholeSections.set(partial, whole);
      return partial;
    });
    return { ...file, ast: { ...file.ast, blocks } };
  }

  /** How a list's lines are read depends on whom the whole list is for, and on whether it allows or blocks. */
  private partialList(file: FileOfKind<'list'>): FileOfKind<'list'> {
    const audience = audienceOf(file);
    const context = `${audience} ${file.allows}`;
    if (context !== this.state.context) this.clean = this.state.clean = [];
    this.state.context = context;
    const partial = { ...file, ast: { ...file.ast, lines: this.unchecked(file.ast.lines, isIndependent) } };
    const needsAllLines = audienceOf(partial) !== audience || (!file.allows && claimToAllow(file));
    return needsAllLines ? file : partial;
  }

  private unchecked<Node extends AstNode>(
    nodes: readonly Node[],
    mayBeClean: (node: Node) => boolean,
    header?: AstNode,
  ): Node[] {
    const others: Node[] = [];
    for (const node of nodes) {
      if (this.clean[this.nextClean]?.node === node) {
        this.nextClean++;
        continue;
      }
      others.push(node);
      if (mayBeClean(node)) this.candidates.push({ node, header });
    }
    return others;
  }
}
