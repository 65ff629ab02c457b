import { displayText } from '../../runtime/base/byte-string.ts';
import { Anatomy, type TreeNode } from '../../runtime/engine/bundle/anatomy.ts';
import { readSections } from '../../runtime/engine/bundle/read-sections.ts';
import { checksumOf, isSigned } from '../../runtime/engine/bundle/verify.ts';
import { createFilterLibrary } from '../../runtime/engine/filters/library.ts';
import { FORMAT_VERSION, type Manifest } from '../../runtime/engine/format/format.ts';
import type { BranchName } from '../../runtime/engine/format/keys.ts';
import type { Engine } from '../../runtime/engine/regex/program.ts';
import type { Match } from '../../runtime/message/match.ts';

export interface TreeShape {
  readonly root: string;
  readonly nodes: number;
  readonly depth: number;
  /** The rules that no key narrows down, which every request must try. */
  readonly alwaysTried: number;
  readonly largestNode: number;
  readonly edges: Partial<Record<BranchName, number>>;
}

/** What `inspect --json` prints. */
export interface BundleDescription extends Manifest {
  readonly format: number;
  readonly bytes: number;
  readonly checksum: string;
  readonly signed: boolean;
  readonly rules: number;
  readonly tree: readonly TreeShape[];
  readonly engines: Record<Engine, number>;
  readonly regexes: readonly (Match & { readonly engine: Engine })[];
  /** `engines` has one entry for each job. */
  readonly filters: readonly { readonly kind: string; readonly name: string; readonly engines: readonly Engine[] }[];
}

/** For a bundle that `openBundle` has accepted. */
export function describeBundle(bundle: Uint8Array): BundleDescription {
  const contents = readSections(bundle);
  const anatomy = new Anatomy(contents);
  const regexes: BundleDescription['regexes'][number][] = [];
  let rules = 0;
  for (const { engines, ...match } of anatomy.rules()) {
    rules++;
    for (const engine of engines) regexes.push({ ...match, engine });
  }
  const filters = createFilterLibrary(anatomy.filterSection())
    .list()
    .map(({ kind, name, engines }) => ({ kind, name: displayText(name), engines }));
  const engines = { string: 0, v8: 0, re2: 0, budgeted: 0 };
  for (const engine of [...regexes.map((regex) => regex.engine), ...filters.flatMap((filter) => filter.engines)])
    engines[engine]++;

  const identity = {
    format: FORMAT_VERSION,
    bytes: bundle.length,
    checksum: checksumOf(bundle),
    signed: isSigned(bundle),
  };
  return { ...identity, ...contents.manifest, rules, tree: anatomy.roots().map(shapeOf), engines, regexes, filters };
}

function shapeOf(root: TreeNode): TreeShape {
  const edges: TreeShape['edges'] = {};
  const addEdges = (branch: BranchName, count: number): void => {
    edges[branch] = (edges[branch] ?? 0) + count;
  };
  let [nodes, depth, largestNode] = [0, 0, 0];
  for (let level = [root]; level.length > 0; level = level.flatMap((node) => node.children)) {
    for (const { branch, tried, leaves } of level) {
      nodes++;
      largestNode = Math.max(largestNode, tried);
      if (branch) addEdges(branch, 1);
      for (const [name, count] of Object.entries(leaves)) addEdges(name as BranchName, count);
    }
    if (level.some((node) => node.children.length > 0 || Object.keys(node.leaves).length > 0)) depth++;
  }
  return { root: root.key, nodes, depth, alwaysTried: root.tried, largestNode, edges };
}
