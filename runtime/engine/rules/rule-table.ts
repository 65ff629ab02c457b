import { displayText } from '../../base/byte-string.ts';
import type { Match } from '../../message/match.ts';
import { damaged, type Validator, words } from '../format/decode.ts';
import type { Plan, RuleFile, Sections } from '../format/format.ts';
import { patternOf, Rule, type Section } from './rule.ts';
import { type RuleDetails, RuleRecords } from './rule-record.ts';

const MAX_DECODED_RULES = 20_000;
/** The lines section has a mark at least this often, which bounds the records to step over. */
export const RULES_PER_LINE_MARK = 64;

/** All rules by id. A rule is decoded when it first becomes a candidate. */
export class RuleTable {
  private readonly records: RuleRecords;
  private readonly sections: readonly Section[];
  /** Pairs of rule and line. The rules between two marks stand on consecutive lines. */
  private readonly lineMarks: Uint32Array;
  private readonly decoded = new Map<number, Rule>();

  constructor(sections: Sections, plan: Plan, files: readonly RuleFile[], isDetails: Validator<RuleDetails>) {
    this.records = new RuleRecords(sections.rules, plan.endings, isDetails);
    this.lineMarks = words('line table', sections.lines);
    const groups = listGroups(files);
    this.sections = plan.sections.map(([firstRule, file, changes]) => {
      if (file >= files.length || changes >= plan.changes.length) throw damaged('plan', 'a section points nowhere');
      return { firstRule, file: files[file], changes: plan.changes[changes], listGroup: groups[file] };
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
    const mark = 2 * lastAtOrBefore(marks.length >>> 1, (index) => marks[2 * index], id);
    let steps = 0;
    for (let at = marks[mark]; at < id && steps < RULES_PER_LINE_MARK; at = this.records.next(at)) steps++;
    return (marks[mark + 1] ?? 0) + steps;
  }

  private decode(id: number): Rule | undefined {
    const sections = this.sections;
    const section = sections[lastAtOrBefore(sections.length, (index) => sections[index].firstRule, id)];
    const record = section && this.records.read(id);
    return record && new Rule(id, section, record);
  }
}

/** A binary search over ascending values. */
function lastAtOrBefore(count: number, valueAt: (index: number) => number, wanted: number): number {
  let low = 0;
  for (let high = count - 1; low < high; ) {
    const middle = (low + high + 1) >>> 1;
    if (valueAt(middle) <= wanted) low = middle;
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
