import { locate } from '../../../grammar/source/diagnostic.ts';
import type { Change, Changes } from '../../../runtime/actions/changes.ts';
import type { ActionName } from '../../../runtime/actions/table.ts';
import type { ModelRule, PlacedFinding } from '../rule.ts';
import { actionsSections } from './actions-sections.ts';
import { CoveringRules, type PlacedPattern } from './covering-rules.ts';

export const overruled: ModelRule = {
  code: 'overruled',
  severity: 'info',
  summary:
    'The last matching rule wins, however wide it is. A later one matches all that this one does, and undoes its block or all its actions.',
  example: { 'user.action': '{+block{Tracker.}}\n.example.com/t\\.js\n\n{-block}\n.example.com\n' },
  *check(model) {
    const later = new CoveringRules();
    const sections = actionsSections(model);
    for (const section of sections.toReversed()) {
      const placed = section.rules
        .filter((rule) => rule.kind === 'url')
        .map(({ node }) => ({ section, pattern: node }));
      for (const each of placed) {
        const finding = judge(each, later.covering(each.pattern));
        if (finding) yield finding;
      }
      if (section !== sections[0]) for (const each of placed) later.add(each);
    }
  },
};

function judge({ section, pattern }: PlacedPattern, covering: readonly PlacedPattern[]): PlacedFinding | undefined {
  for (const winner of covering) {
    const undone = undoneActions(section.changes, winner.section.changes);
    if (!undone.includes('block') && (undone.length === 0 || undone.length < section.changes.length)) continue;
    return {
      source: section.file.source,
      range: pattern,
      message: `this never decides ${undone.join(', ')}: a later rule always overrules it`,
      related: [
        { ...locate(winner.section.file.source, winner.pattern), message: 'this one matches all the same URLs' },
      ],
      hint: 'the last matching rule wins, so put the narrower rule after the wider one',
    };
  }
  return undefined;
}

function undoneActions(earlier: Changes, later: Changes): ActionName[] {
  const undoes = ([action, before]: Change): boolean => {
    const after = later.find(([name]) => name === action)?.[1];
    if (after === undefined) return false;
    if (typeof before === 'object' && typeof after === 'object') {
      const isRemoved = (value: string) => (after.clear || after.remove.includes(value)) && !after.add.includes(value);
      return !before.clear && before.remove.length === 0 && before.add.length > 0 && before.add.every(isRemoved);
    }
    // Another reason for a block changes nothing that matters.
    return action === 'block' ? Boolean(before) !== Boolean(after) : before !== after;
  };
  return earlier.filter(undoes).map(([action]) => action);
}
