import type { Changes } from '../../runtime/engine/actions/changes.ts';
import type { Plan, Sections } from '../../runtime/engine/format/format.ts';
import type { Model, ModelSection } from '../model/model.ts';
import { type FileRules, fileRules } from './file-rules.ts';
import { pack, packWords } from './pack.ts';
import { IntList } from './tree/int-list.ts';
import { joinTrees } from './tree/join-trees.ts';
import { layOutBloomFilter, layOutEdges } from './tree/lay-out.ts';

interface PlacedFile extends FileRules {
  readonly sections: readonly ModelSection[];
  /** The id that the file's first rule has in the bundle. */
  readonly firstRule: number;
}

/** The sections of a bundle that hold the rules and their tree. Each file is emitted by itself, and they are joined here. */
export function ruleSections(model: Model): Omit<Sections, 'settings' | 'filters'> {
  const { files, endings } = emitFiles(model);
  const tree = joinTrees(files);
  const { buckets, edges, valueBits } = layOutEdges(tree);
  const absentTags = (phase: keyof Plan['absentTags']): number[] =>
    files.flatMap((file) => file.absentTags[phase].map((id) => file.firstRule + id));
  const plan: Plan = {
    ...planSections(model, files),
    endings,
    roots: tree.roots,
    valueBits,
    absentTags: { request: absentTags('request'), response: absentTags('response') },
    listSemantics: 2,
  };
  return {
    plan: pack(plan),
    rules: files.length === 1 ? files[0].records : Buffer.concat(files.map(({ records }) => records)),
    nodes: packWords(tree.nodes.items),
    buckets: packWords(buckets),
    edges: packWords(edges),
    gate: packWords(layOutBloomFilter(tree)),
    lines: packWords(joinLineMarks(files)),
    outline: pack(tree.outline),
  };
}

/** The files that have rules, in order. */
function emitFiles(model: Model): { files: PlacedFile[]; endings: readonly string[] } {
  const byFile = new Map<ModelSection['file'], ModelSection[]>();
  for (const section of model.sections) {
    if (section.rules.length > 0 && !byFile.get(section.file)?.push(section)) byFile.set(section.file, [section]);
  }
  const groups = [...byFile.values()].map((sections, index) => ({
    sections,
    index,
    size: sections.reduce((sum, { rules }) => sum + rules.length, 0),
  }));

  // The largest file numbers its endings first, so that an edit of a smaller one leaves its records as they are.
  const emitted = new Array<FileRules>(groups.length);
  let endings: readonly string[] = [''];
  for (const { sections, index } of groups.toSorted((a, b) => b.size - a.size)) {
    emitted[index] = fileRules(sections, endings);
    endings = emitted[index].endings;
  }

  let end = 0;
  const files = emitted.map((file, index) => {
    end += file.records.length;
    return { ...file, sections: groups[index].sections, firstRule: end - file.records.length };
  });
  return { files, endings };
}

function planSections({ project }: Model, files: readonly PlacedFile[]): Pick<Plan, 'changes' | 'sections'> {
  const changes: Changes[] = [];
  const numbers = new Map<string, number>();
  const sections = files.flatMap(({ sections, sectionStarts, firstRule }) => {
    const file = project.files.indexOf(sections[0].file);
    return sections.map((section, index): Plan['sections'][number] => {
      const key = JSON.stringify(section.changes);
      const number = numbers.get(key) ?? changes.push(section.changes) - 1;
      numbers.set(key, number);
      return [firstRule + sectionStarts[index], file, number];
    });
  });
  return { changes, sections };
}

function joinLineMarks(files: readonly PlacedFile[]): Int32Array {
  const marks = new IntList();
  for (const { lineMarks, firstRule } of files) {
    for (let at = 0; at < lineMarks.length; at += 2) {
      marks.push(firstRule + lineMarks[at]);
      marks.push(lineMarks[at + 1]);
    }
  }
  return marks.items;
}
