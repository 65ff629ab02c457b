import type { SourceText } from '../../grammar/source/source-text.ts';
import type { Changes } from '../../runtime/engine/actions/changes.ts';
import type { Plan, Sections } from '../../runtime/engine/format/format.ts';
import { ROOT_NAMES, type RootName } from '../../runtime/engine/format/keys.ts';
import { rootsOf } from '../../runtime/engine/lists/conditions.ts';
import type { Model, ModelRule, ModelSection } from '../model/model.ts';
import { pack, packWords } from './pack.ts';
import { RecordWriter } from './record-writer.ts';
import { storedFormat, TAG_USES, toRecord } from './to-record.ts';
import { buildTree } from './tree/build-tree.ts';
import { type Entry, entryFor, entryForDomain } from './tree/choices.ts';
import { layOutBloomFilter, layOutEdges } from './tree/lay-out.ts';
import { redundantRuleFinder } from './tree/redundant-rules.ts';

const LINE_FEED = 0x0a;

/** The sections of a bundle that hold the rules and their tree. */
export function ruleSections(model: Model): Omit<Sections, 'settings' | 'filters'> {
  const rules = new RuleCollector();
  const distinctChanges = new Map<string, { changes: Changes; number: number }>();
  const sections = model.sections
    .filter((section) => section.rules.length > 0)
    .map((section): Plan['sections'][number] => {
      const key = JSON.stringify(section.changes);
      const known = distinctChanges.get(key) ?? { changes: section.changes, number: distinctChanges.size };
      distinctChanges.set(key, known);
      return [rules.addSection(section), model.project.files.indexOf(section.file), known.number];
    });

  const { writer, entries, absentTags } = rules;
  const tree = buildTree(entries);
  const { buckets, edges, valueBits } = layOutEdges(tree);
  const changes = [...distinctChanges.values()].map((known) => known.changes);
  const plan: Plan = {
    changes,
    sections,
    endings: writer.endings,
    roots: tree.roots,
    valueBits,
    absentTags,
    listSemantics: 2,
  };
  return {
    plan: pack(plan),
    rules: writer.bytes,
    nodes: packWords(tree.nodes),
    buckets: packWords(buckets),
    edges: packWords(edges),
    gate: packWords(layOutBloomFilter(tree)),
    lines: packWords(writer.lineMarks),
    outline: pack(tree.outline),
  };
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
  readonly writer = new RecordWriter();
  readonly entries = new Map<RootName, Entry[]>(ROOT_NAMES.map((root) => [root, []]));
  readonly absentTags = { request: [] as number[], response: [] as number[] };

  /** Gives the id of the section's first rule. */
  addSection(section: ModelSection): number {
    const firstRule = this.writer.nextId;
    const lineOf = lineFinder(section.file.source);
    const format = section.kind === 'list' ? storedFormat(section.file.ast.format) : undefined;
    const isRedundant = redundantRuleFinder(section);
    for (let index = 0; index < section.rules.length; index++) {
      const rule = section.rules[index];
      const id = this.writer.nextId;
      const record = toRecord(rule, format);
      const bareDomain = record.details ? undefined : record.domain;
      const entry = bareDomain === undefined ? entryFor(id, rule) : entryForDomain(id, bareDomain);
      const redundant = isRedundant(rule, bareDomain === undefined ? undefined : entry.domainKey);
      this.writer.add(record, redundant, lineOf(rule.node));
      this.index(rule, entry, redundant);
    }
    return firstRule;
  }

  private index(rule: ModelRule, entry: Entry, redundant: boolean): void {
    if (rule.kind === 'tag') {
      const use = TAG_USES[rule.node.tagKind];
      if (use !== 'absentTag') this.addUnder(use, entry);
      else this.absentTags[rule.node.tagKind === 'NO-REQUEST-TAG' ? 'request' : 'response'].push(entry.id);
    } else if (rule.kind === 'url') {
      this.addUnder(redundant ? 'idle' : 'url', entry);
    } else if (!redundant) {
      // Of a group of lists `explain` shows only the rule that decides, so a repeat needs no place at all.
      for (const root of rootsOf(rule.conditions)) this.addUnder(root, entry);
    }
  }

  private addUnder(root: RootName, entry: Entry): void {
    const entries = this.entries.get(root);
    if (entries) entries.push(entry);
    else this.entries.set(root, [entry]);
  }
}
