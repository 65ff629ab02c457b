import { displayText } from '../../base/byte-string.ts';
import type { Match } from '../../message/match.ts';
import type { Target } from '../../message/target.ts';
import type { FilterSection } from '../filters/program.ts';
import { decode } from '../format/decode.ts';
import type { Sections } from '../format/format.ts';
import { BRANCH, type BranchName } from '../format/keys.ts';
import type { ListContext } from '../lists/browser-request.ts';
import { listContextOf } from '../lists/list-context.ts';
import { type Engine, engineOf } from '../regex/program.ts';
import { DecisionTree } from '../rules/decision-tree.ts';
import { Query } from '../rules/query.ts';
import type { Rule } from '../rules/rule.ts';
import { RuleTable } from '../rules/rule-table.ts';
import { readFilterSection } from './filter-section.ts';
import type { BundleContents } from './read-sections.ts';
import { readSettings } from './read-settings.ts';
import { isOutline, isPlan, isRuleDetails } from './validators.generated.js';

export interface TreeNode {
  readonly id: number;
  /** Absent for a root, whose `key` is its name. */
  readonly branch: BranchName | undefined;
  readonly key: string;
  /** How many rules are tried whenever a walk gets here. */
  readonly tried: number;
  /** Edges that lead straight to one rule, by branch. */
  readonly leaves: Readonly<Partial<Record<BranchName, number>>>;
  readonly children: TreeNode[];
}

export interface TraceStep {
  readonly from: number;
  readonly branch: BranchName;
  /** The part of the request that chose this edge. */
  readonly key: string;
  /** Absent where the edge leads straight to a rule. */
  readonly to: number | undefined;
  readonly candidates: Candidate[];
}

export type Candidate = Match & { readonly matches: boolean };

const BRANCH_NAMES = new Map(Object.entries(BRANCH).map(([name, bit]) => [bit as number, name as BranchName]));

/** The internal structure of a bundle, for `inspect` and the inspector page. The proxy never needs them. Free of Node. */
export class Anatomy {
  private readonly sections: Sections;
  private readonly table: RuleTable;
  private readonly tree: DecisionTree;
  private readonly urlRoot: number;
  private readonly context: ListContext;

  constructor({ manifest, sections }: BundleContents) {
    const plan = decode('plan', sections.plan, isPlan);
    this.sections = sections;
    this.table = new RuleTable(sections, plan, manifest.files, isRuleDetails);
    this.tree = new DecisionTree(sections, plan);
    this.urlRoot = plan.roots.url ?? 0;
    this.context = listContextOf(sections, plan, readSettings(sections.settings));
  }

  filterSection(): FilterSection {
    return readFilterSection(this.sections.filters);
  }

  roots(): TreeNode[] {
    const outline = this.sections.outline ? decode('outline', this.sections.outline, isOutline) : [];
    const roots: TreeNode[] = [];
    const nodes = new Map<number | null, TreeNode>();
    for (const [id, parent, branch, key, leaves] of outline) {
      const tried = this.tree.rulesAt(id).length;
      const node = { id, branch: branch ?? undefined, key: displayText(key), tried, leaves, children: [] };
      (nodes.get(parent)?.children ?? roots).push(node);
      nodes.set(id, node);
    }
    return roots;
  }

  rulesAt(node: number): Match[] {
    return this.rulesOf(this.tree.rulesAt(node)).map((rule) => this.table.locate(rule));
  }

  /** Every rule, with the engine of each regex in it. */
  *rules(): Generator<Match & { readonly engines: Engine[] }> {
    for (const rule of this.table.all()) {
      const [, path, rare] = rule.record.details ?? [];
      const regexes = [rare?.hostRegex, path, rare?.tag?.[1], rule.list?.regex];
      yield { ...this.table.locate(rule), engines: regexes.flatMap((regex) => (regex ? engineOf(regex) : [])) };
    }
  }

  /** The walk of one request from the `url` root: the rules that are always tried, then each edge taken. */
  trace(target: Target): { always: Candidate[]; steps: TraceStep[] } {
    const query = new Query(target, undefined, this.context);
    const candidatesOf = (ids: Iterable<number>): Candidate[] =>
      this.rulesOf(ids).map((rule) => ({
        ...this.table.locate(rule),
        matches: rule.roots.includes('url') && rule.matches(query),
      }));
    const steps: TraceStep[] = [];
    this.tree.candidates('url', query, (from, branch, key, end) => {
      const to = 'node' in end ? end.node : undefined;
      const candidates = candidatesOf('node' in end ? this.tree.rulesAt(end.node) : [end.rule]);
      steps.push({ from, branch: BRANCH_NAMES.get(branch) ?? 'domain', key: displayText(key), to, candidates });
    });
    return { always: candidatesOf(this.tree.rulesAt(this.urlRoot)), steps };
  }

  private rulesOf(ids: Iterable<number>): Rule[] {
    return [...ids].flatMap((id) => this.table.get(id) ?? []);
  }
}
