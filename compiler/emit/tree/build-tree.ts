import {
  BRANCH,
  type BranchName,
  BY_PAGE_ENTITY,
  MAX_TREE_DEPTH,
  type RootName,
} from '../../../runtime/engine/format/keys.ts';
import type { ModelRule } from '../../model/model.ts';
import { type Choice, choicesFor, isEntity } from './choices.ts';
import { frequentKeys } from './frequent-keys.ts';
import { IntList } from './int-list.ts';
import { KeyChooser, keyOf } from './key-chooser.ts';

/** A node of one file's tree. Rule ids count from the file's first record. */
export interface TreeNode {
  /** The sum of the branches that it uses. */
  readonly branches: number;
  /** The rules that no key narrows down further. */
  readonly rules: readonly number[];
  readonly edges: readonly BranchEdges[];
}

/** The edges of one node on one branch. */
export interface BranchEdges {
  readonly branch: BranchName;
  /** Side by side, for the edges that lead straight to a rule. A key may occur several times. */
  readonly keys: Int32Array;
  readonly rules: Int32Array;
  readonly children: readonly { readonly key: number; readonly text: string; readonly node: TreeNode }[];
}

/** A rule on its way down the tree, with the ways in which it can still be indexed. */
interface Entry {
  readonly id: number;
  readonly choices: readonly Choice[];
}

/** What is known of a rule once it has been put under a key. */
interface Placed {
  readonly text: string;
  readonly choices: readonly Choice[];
}

/** Trying this many rules is cheaper than another pass over the URL. */
const MAX_LEAF_RULES = 4;
/** A rule with several keys is copied below each. Past this it is split no further, so that copies do not multiply. */
const MAX_KEYS_TO_SPLIT = 4;
const NO_CHOICES: readonly Choice[] = [];

/** Takes the rules of one file, and gives the node for each root that has any. */
export class TreeBuilder {
  private readonly roots = new Map<RootName, { byDomain: KeyedRules; others: Entry[] }>();

  constructor(private readonly ruleWithId: (id: number) => ModelRule) {}

  /** For a rule whose first choice is one domain. Its other choices are seldom needed, and are worked out only then. */
  addByDomain(root: RootName, id: number, domainKey: number): void {
    this.under(root).byDomain.add(domainKey, id);
  }

  addByChoices(root: RootName, id: number, choices: readonly Choice[]): void {
    this.under(root).others.push({ id, choices });
  }

  build(): Map<RootName, TreeNode> {
    const nodes = new Map<RootName, TreeNode>();
    for (const [root, { byDomain, others }] of this.roots) {
      const node = buildNode(others, 0);
      if (byDomain.isEmpty) nodes.set(root, node);
      else {
        const edges = [byDomain.toEdges('domain', 0, (_, id) => placeByDomain(this.ruleWithId(id))), ...node.edges];
        nodes.set(root, { branches: node.branches | BRANCH.domain, rules: node.rules, edges });
      }
    }
    return nodes;
  }

  private under(root: RootName) {
    let rules = this.roots.get(root);
    if (rules === undefined) {
      rules = { byDomain: new KeyedRules(), others: [] };
      this.roots.set(root, rules);
    }
    return rules;
  }
}

function placeByDomain(rule: ModelRule): Placed {
  const [domain, ...choices] = choicesFor(rule);
  return { text: domain.keys[0], choices };
}

function buildNode(entries: readonly Entry[], depth: number): TreeNode {
  if (depth === MAX_TREE_DEPTH) return { branches: 0, rules: entries.map(({ id }) => id), edges: [] };
  const chooser = new KeyChooser(entries.map(({ choices }) => choices));
  const byBranch = new Map<BranchName, { keyed: KeyedRules; placed: Placed[] }>();
  const rules: number[] = [];
  let branches = 0;
  for (const { id, choices } of entries) {
    if (choices.length === 0) {
      rules.push(id);
      continue;
    }
    const { index, keys } = chooser.choose(choices);
    const { branch } = choices[index];
    const left = keys.length > MAX_KEYS_TO_SPLIT || choices.length === 1 ? NO_CHOICES : choices.toSpliced(index, 1);
    const onBranch = byBranch.get(branch) ?? { keyed: new KeyedRules(), placed: [] };
    byBranch.set(branch, onBranch);
    branches |= BRANCH[branch] | (branch === 'pageDomain' && keys.some(isEntity) ? BY_PAGE_ENTITY : 0);
    for (const text of keys.length > 1 ? new Set(keys) : keys) {
      onBranch.keyed.add(keyOf(branch, text), id);
      onBranch.placed.push({ text, choices: left });
    }
  }
  const edges = [...byBranch].map(([branch, { keyed, placed }]) => keyed.toEdges(branch, depth, (at) => placed[at]));
  return { branches, rules, edges };
}

/** The rules of one node on one branch, each under its key. Two texts with one key count as one. */
class KeyedRules {
  private readonly keys = new IntList();
  private readonly ids = new IntList();

  get isEmpty(): boolean {
    return this.ids.length === 0;
  }

  add(key: number, id: number): void {
    this.keys.push(key);
    this.ids.push(id);
  }

  /** A key that many rules share gets a node of its own. Only those rules are passed to `place`. */
  toEdges(branch: BranchName, depth: number, place: (index: number, id: number) => Placed): BranchEdges {
    const [keys, ids] = [this.keys.items, this.ids.items];
    const isBelowChild = new Uint8Array(keys.length);
    const children = [...frequentKeys(keys, MAX_LEAF_RULES + 1)].map(([key, indexes]) => {
      for (const at of indexes) isBelowChild[at] = 1;
      const entries = indexes.map((at) => ({ id: ids[at], choices: place(at, ids[at]).choices }));
      return { key, text: place(indexes[0], ids[indexes[0]]).text, node: buildNode(entries, depth + 1) };
    });

    let leaves = 0;
    for (let at = 0; at < keys.length; at++) {
      if (isBelowChild[at]) continue;
      keys[leaves] = keys[at];
      ids[leaves++] = ids[at];
    }
    return { branch, keys: keys.subarray(0, leaves), rules: ids.subarray(0, leaves), children };
  }
}
