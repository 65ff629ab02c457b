import { locate } from '../../../../grammar/source/diagnostic.ts';
import type { Change, Changes } from '../../../../runtime/engine/actions/changes.ts';
import type { ActionName } from '../../../../runtime/engine/actions/table.ts';
import type { ActionsSection } from '../../../model/model.ts';
import type { ModelLintRule, PlacedFinding } from '../rule.ts';
import { actionsSections } from './actions-sections.ts';
import { CoveringRules, type PlacedPattern } from './covering-rules.ts';
import { HashFilter, hashesIn, hashesOf } from './pattern-hashes.ts';

/** Comparing every section with more than these would take quadratic time. */
const MAX_GENERAL_SECTIONS = 16;

export const overruled: ModelLintRule = {
  code: 'overruled',
  severity: 'info',
  summary:
    'The last matching rule wins, even if it is more general. A later rule matches every URL that this one does, and undoes its block or all its actions.',
  example: { 'user.action': '{+block{Tracker.}}\n.example.com/t\\.js\n\n{-block}\n.example.com\n' },
  *check(model) {
    const later = new CoveringRules();
    const sections = actionsSections(model);
    const mayCover = possibleWinners(sections);
    const laterKeys = new HashFilter(sections);
    /** The later sections that have a pattern for every host and path. */
    const general: ActionsSection[] = [];
    for (const section of sections.toReversed()) {
      const undoneBy = overrulingOf(section);
      const overrules = (other: ActionsSection): boolean => undoneBy(other).length > 0;
      const checksAll = general.length > MAX_GENERAL_SECTIONS || general.some(overrules);
      const { lastLabel, site, path } = hashesIn(section);
      const mayBeCovered = (at: number): boolean =>
        checksAll || laterKeys.mayHave(site[at]) || laterKeys.mayHave(lastLabel[at]) || laterKeys.mayHave(path[at]);
      for (const each of patternsWhere(section, mayBeCovered)) {
        const winner = later.covering(each.pattern).find((other) => overrules(other.section));
        if (winner) yield finding(each, winner, undoneBy(winner.section));
      }
      for (const each of mayCover.get(section) ?? []) {
        later.add(each);
        const hashes = hashesOf(each.pattern);
        const key = keyOf(hashes.site, hashes.path);
        if (key !== 0) laterKeys.add(key);
        else if (general.at(-1) !== section) general.push(section);
      }
    }
  },
};

/** A pattern covers only those that share this hash with it, unless it is 0. */
const keyOf = (site: number, path: number): number => site || path;

/** For each section, the patterns that may cover one of an earlier section. */
function possibleWinners(sections: readonly ActionsSection[]): Map<ActionsSection, PlacedPattern[]> {
  const earlier = new HashFilter(sections);
  earlier.add(0);
  const winners = new Map<ActionsSection, PlacedPattern[]>();
  for (let index = 1; index < sections.length; index++) {
    const above = hashesIn(sections[index - 1]);
    for (const hashes of [above.lastLabel, above.site, above.path]) {
      for (let at = 0; at < hashes.length; at++) earlier.add(hashes[at]);
    }
    const { site, path } = hashesIn(sections[index]);
    winners.set(
      sections[index],
      patternsWhere(sections[index], (at) => earlier.mayHave(keyOf(site[at], path[at]))),
    );
  }
  return winners;
}

function patternsWhere(section: ActionsSection, isWanted: (index: number) => boolean): PlacedPattern[] {
  const rules = section.rules.filter((_, index) => isWanted(index));
  return rules.flatMap(({ node }) => (node.kind === 'UrlPattern' ? { section, pattern: node } : []));
}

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

/** Made once, since one broad rule is compared with every section above it. */
function setOf(values: readonly string[]): ReadonlySet<string> {
  const set = sets.get(values) ?? new Set(values);
  sets.set(values, set);
  return set;
}
