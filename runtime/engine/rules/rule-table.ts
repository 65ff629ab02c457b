import { displayText } from '../../base/byte-string.ts';
import type { Match } from '../../message/match.ts';
import { damaged, type SchemaValidator, words } from '../format/decode.ts';
import type { Plan, RuleFile, Sections } from '../format/format.ts';
import type { LookupSubject } from './decision-tree.ts';
import { patternOf, Rule, type RuleSection } from './rule.ts';
import { type RuleDetails, type RuleRecord, RuleRecords } from './rule-record.ts';

const MAX_DECODED_RULES = 20_000;
/** The lines section has a mark at least this often, which bounds the records to step over. */
export const RULES_PER_LINE_MARK = 64;

/** All rules by id. A rule with details is decoded when it first becomes a candidate, and is then kept. */
export class RuleTable {
  private readonly records: RuleRecords;
  private readonly sections: readonly RuleSection[];
  private readonly firstRules: Uint32Array;
  /** Pairs of rule and line. The rules between two marks stand on consecutive lines. */
  private readonly lineMarks: Uint32Array;
  private readonly decoded = new Map<number, Rule>();

  constructor(sections: Sections, plan: Plan, files: readonly RuleFile[], isDetails: SchemaValidator<RuleDetails>) {
    this.records = new RuleRecords(sections.rules, plan.endings, isDetails);
    this.lineMarks = words('line table', sections.lines);
    this.firstRules = Uint32Array.from(plan.sections, ([firstRule]) => firstRule);
    const groups = listGroups(files);
    this.sections = plan.sections.map(([, file, changes]) => {
      if (file >= files.length || changes >= plan.changes.length) throw damaged('plan', 'a section points nowhere');
      return { file: files[file], changes: plan.changes[changes], listGroup: groups[file] };
    });
  }

  get(id: number): Rule | undefined {
    let rule = this.decoded.get(id);
    if (rule !== undefined) return rule;
    rule = this.decode(id);
    if (this.decoded.size === MAX_DECODED_RULES) this.decoded.clear();
    if (rule !== undefined) this.decoded.set(id, rule);
    return rule;
  }

  /** The rule, if it matches. Of the calls with one `lookup` number, only the first need test a costly rule. */
  ifMatching(id: number, subject: LookupSubject, lookup: number): Rule | undefined {
    if (this.records.isBareDomain(id)) {
      const record = typeof subject === 'string' ? undefined : this.records.readIfCovering(id, subject.host);
      return record && this.toRule(id, record);
    }
    const rule = this.get(id);
    if (rule === undefined || rule.lastLookup === lookup) return undefined;
    rule.lastLookup = lookup;
    return rule.matches(subject) ? rule : undefined;
  }

  *all(): Generator<Rule> {
    for (let id = 0; id < this.records.end; id = this.records.next(id)) {
      const rule = this.decode(id);
      if (rule) yield rule;
    }
  }

  locate(rule: Rule): Match {
    rule.place ??= { file: rule.section.file.name, line: this.lineOf(rule), pattern: displayText(patternOf(rule)) };
    return rule.place;
  }

  private lineOf({ id }: Rule): number {
    const marks = this.lineMarks;
    const mark = 2 * lastAtOrBefore(marks, 2, id);
    let steps = 0;
    for (let at = marks[mark]; at < id && steps < RULES_PER_LINE_MARK; at = this.records.next(at)) steps++;
    return (marks[mark + 1] ?? 0) + steps;
  }

  private decode(id: number): Rule | undefined {
    const record = this.records.read(id);
    return record && this.toRule(id, record);
  }

  private toRule(id: number, record: RuleRecord): Rule | undefined {
    const section = this.sections[lastAtOrBefore(this.firstRules, 1, id)];
    return section && new Rule(id, section, record);
  }
}

/** A binary search over every `step`th value, which ascend. */
function lastAtOrBefore(values: Uint32Array, step: number, wanted: number): number {
  let low = 0;
  for (let high = Math.floor(values.length / step) - 1; low < high; ) {
    const middle = (low + high + 1) >>> 1;
    if (values[middle * step] <= wanted) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** For each file that is a list, its group. Only an actions file between two lists sets them apart. */
export function listGroups(files: readonly Pick<RuleFile, 'kind'>[]): (number | undefined)[] {
  let group = 0;
  return files.map(({ kind }) => {
    if (kind === 'actions') group++;
    return kind === 'list' ? group : undefined;
  });
}
