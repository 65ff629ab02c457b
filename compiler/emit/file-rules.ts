import type { SourceText } from '../../grammar/source/source-text.ts';
import { nameKey, type RootName } from '../../runtime/engine/format/keys.ts';
import { rootsOf } from '../../runtime/engine/lists/conditions.ts';
import { Memo } from '../model/memo.ts';
import { type ModelRule, type ModelSection, ruleAt } from '../model/model.ts';
import { RecordWriter } from './record-writer.ts';
import { storedFormat, TAG_USES, toRecord } from './to-record.ts';
import { TreeBuilder, type TreeNode } from './tree/build-tree.ts';
import { type Choice, choicesFor, registeredDomainIn } from './tree/choices.ts';
import { hashOfRule, redundantRules } from './tree/redundant-rules.ts';

/** The records and the tree of one file. Rule ids count from its first record, so it fits anywhere in a bundle. */
export interface FileRules {
  readonly records: Uint8Array;
  /** Pairs of rule and line. */
  readonly lineMarks: readonly number[];
  /** The first rule of each section. */
  readonly sectionStarts: readonly number[];
  readonly absentTags: { readonly request: readonly number[]; readonly response: readonly number[] };
  readonly roots: ReadonlyMap<RootName, TreeNode>;
  /** The endings that were given, and after them those that this file added. */
  readonly endings: readonly string[];
}

const LINE_FEED = 0x0a;
const [URL_ROOT, REDUNDANT_ROOT, NO_ROOTS]: (readonly RootName[])[] = [['url'], ['idle'], []];

const emitted = new Memo<FileRules>();

/** `sections` are those of one file, and there is at least one. */
export function fileRules(sections: readonly ModelSection[], endings: readonly string[]): FileRules {
  // What a section changes follows from its file's own text. So do its rules, except where another list cancels some.
  const inputs = [endings.join(), ...sections.map(({ rules }) => rules)];
  return emitted.get(sections[0].file.ast, inputs, [], () => new RuleCollector(endings).collect(sections));
}

/** For nodes in file order. Most stand on the line after the last, which takes no search. */
function lineFinder(source: SourceText): (node: ModelRule['node']) => number {
  let [line, nextLineStart] = [0, -1];
  return (node) => {
    const { start, end } = node;
    line = start === nextLineStart ? line + 1 : source.lineAt(start);
    const isOneLine = (node.kind === 'ListedName' ? node.name : node.text).length === end - start;
    nextLineStart = isOneLine && source.text.charCodeAt(end) === LINE_FEED ? end + 1 : -1;
    return line;
  };
}

/** Gives each rule its record, and its place under one of the tree's roots. */
class RuleCollector {
  private readonly writer: RecordWriter;
  private readonly tree = new TreeBuilder((id) => this.ruleWithId(id));
  private readonly written: { section: ModelSection; ids: Int32Array }[] = [];
  private readonly absentTags = { request: [] as number[], response: [] as number[] };

  constructor(endings: readonly string[]) {
    this.writer = new RecordWriter(endings);
  }

  collect(sections: readonly ModelSection[]): FileRules {
    const sectionStarts = sections.map((section) => this.addSection(section));
    const { bytes: records, lineMarks, endings } = this.writer;
    return { records, lineMarks, sectionStarts, absentTags: this.absentTags, roots: this.tree.build(), endings };
  }

  /** Gives the id of the section's first rule. */
  private addSection(section: ModelSection): number {
    const { ids, hashes, keys } = this.writeRecords(section);
    this.written.push({ section, ids });
    const isRedundant = redundantRules(section, hashes);
    for (let index = 0; index < ids.length; index++) {
      const rule = ruleAt(section, index);
      const redundant = isRedundant[index] === 1;
      if (redundant) this.writer.markRedundant(ids[index]);
      const key = keys[index];
      for (const root of rootsFor(rule, redundant)) {
        if (typeof key === 'number') this.tree.addByDomain(root, ids[index], key);
        else this.tree.addByChoices(root, ids[index], key);
      }
      if (rule.kind === 'tag' && TAG_USES[rule.node.tagKind] === 'absentTag') {
        this.absentTags[rule.node.tagKind === 'NO-REQUEST-TAG' ? 'request' : 'response'].push(ids[index]);
      }
    }
    return ids[0];
  }

  private ruleWithId(id: number): ModelRule {
    const { written } = this;
    const { section, ids } = written[lastAtOrBefore(written.length, (index) => written[index].ids[0], id)];
    return ruleAt(
      section,
      lastAtOrBefore(ids.length, (index) => ids[index], id),
    );
  }

  /** The keys are worked out here, while each rule's text is in the CPU's cache. */
  private writeRecords(section: ModelSection): { ids: Int32Array; hashes: Int32Array; keys: TreeKey[] } {
    const { rules } = section;
    const [ids, hashes] = [new Int32Array(rules.length), new Int32Array(rules.length)];
    const keys = new Array<TreeKey>(rules.length);
    const lineOf = lineFinder(section.file.source);
    const format = section.kind === 'list' ? storedFormat(section.file.ast.format) : undefined;
    for (let index = 0; index < rules.length; index++) {
      const rule = ruleAt(section, index);
      const record = toRecord(rule, format);
      const { domain, details } = record;
      const domainKey = domain !== undefined && (!details || domain.includes('.')) ? nameKey(domain) : undefined;
      ids[index] = this.writer.nextId;
      keys[index] = domainKey ?? treeKeyOf(rule);
      hashes[index] = hashOfRule(rule, details ? undefined : domainKey);
      this.writer.add(record, lineOf(rule.node));
    }
    return { ids, hashes, keys };
  }
}

/** A binary search over ascending ids. */
function lastAtOrBefore(count: number, idAt: (index: number) => number, wanted: number): number {
  let low = 0;
  for (let high = count - 1; low < high; ) {
    const middle = (low + high + 1) >>> 1;
    if (idAt(middle) <= wanted) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** The key of a registered domain, which narrows better than anything else, or else all ways to index a rule. */
type TreeKey = number | readonly Choice[];

function treeKeyOf(rule: ModelRule): TreeKey {
  const choices = choicesFor(rule);
  const domain = registeredDomainIn(choices);
  // A copy has no room to spare.
  return domain === undefined ? choices.slice() : nameKey(domain);
}

function rootsFor(rule: ModelRule, redundant: boolean): readonly RootName[] {
  if (rule.kind === 'url') return redundant ? REDUNDANT_ROOT : URL_ROOT;
  // Of a group of lists `explain` shows only the rule that decides, so a repeat needs no place at all.
  if (rule.kind === 'list') return redundant ? NO_ROOTS : rootsOf(rule.conditions);
  const use = TAG_USES[rule.node.tagKind];
  return use === 'absentTag' ? NO_ROOTS : [use];
}
