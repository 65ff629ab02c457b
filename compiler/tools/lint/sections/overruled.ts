import { locate } from '../../../../grammar/source/diagnostic.ts';
import type { Change, Changes } from '../../../../runtime/engine/actions/changes.ts';
import type { ActionName } from '../../../../runtime/engine/actions/table.ts';
import type { ActionsSection } from '../../../model/model.ts';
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
      const undoneBy = overrulingOf(section);
      for (const each of placed) {
        const winner = later.covering(each.pattern).find((other) => undoneBy(other.section).length > 0);
        if (winner) yield finding(each, winner, undoneBy(winner.section));
      }
      if (section !== sections[0]) for (const each of placed) later.add(each);
    }
  },
};

function finding({ section, pattern }: PlacedPattern, winner: PlacedPattern, undone: ActionName[]): PlacedFinding {
  return {
    source: section.file.source,
    range: pattern,
    message: `this never decides ${undone.join(', ')}: a later rule always overrules it`,
    related: [{ ...locate(winner.section.file.source, winner.pattern), message: 'this one matches all the same URLs' }],
    hint: 'the last matching rule wins, so put the narrower rule after the wider one',
  };
}

/** What a later section undoes of this one, if that is its block or all of it. Each pair is compared only once. */
function overrulingOf({ changes }: ActionsSection): (later: ActionsSection) => ActionName[] {
  const known = new Map<ActionsSection, ActionName[]>();
  return (later) => {
    const undone = known.get(later) ?? undoneActions(changes, later.changes);
    known.set(later, undone);
    return undone.includes('block') || undone.length === changes.length ? undone : [];
  };
}

function undoneActions(earlier: Changes, later: Changes): ActionName[] {
  const undoes = ([action, before]: Change): boolean => {
    const after = later.find(([name]) => name === action)?.[1];
    if (after === undefined) return false;
    if (typeof before === 'object' && typeof after === 'object') {
      if (before.clear || before.remove.length > 0 || before.add.length === 0) return false;
      const [removed, added] = [setOf(after.remove), setOf(after.add)];
      return before.add.every((value) => (after.clear || removed.has(value)) && !added.has(value));
    }
    // Another reason for a block changes nothing that matters.
    return action === 'block' ? Boolean(before) !== Boolean(after) : before !== after;
  };
  return earlier.filter(undoes).map(([action]) => action);
}

const sets = new WeakMap<readonly string[], ReadonlySet<string>>();

/** Made once, since one wide rule is held against every section above it. */
function setOf(values: readonly string[]): ReadonlySet<string> {
  const set = sets.get(values) ?? new Set(values);
  sets.set(values, set);
  return set;
}
