const MOST_EDITS = 3;
const FEWEST_SHARED_LETTERS = 4;

/** The candidate that `name` is most likely a slip for, if any is close. Letter case is ignored. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  const wanted = name.toLowerCase();
  const allowed = Math.min(MOST_EDITS, Math.ceil(wanted.length / 3));
  const all = [...candidates];
  return (
    best(all, (candidate) => {
      const edits = editDistance(wanted, candidate, allowed);
      return edits <= allowed && edits < wanted.length ? -edits : undefined;
    }) ?? best(all, (candidate) => wordOverlap(wanted, candidate))
  );
}

/** The first candidate with the highest score. */
function best(candidates: string[], score: (lowerCased: string) => number | undefined): string | undefined {
  let winner: string | undefined;
  let highest = Number.NEGATIVE_INFINITY;
  for (const candidate of candidates) {
    const value = score(candidate.toLowerCase());
    if (value !== undefined && value > highest) [winner, highest] = [candidate, value];
  }
  return winner;
}

/** Insertions, deletions, replacements and swaps of neighbours. Gives up, with more than `limit`, once past it. */
function editDistance(a: string, b: string, limit: number): number {
  if (Math.abs(a.length - b.length) > limit) return limit + 1;
  let twoAbove: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(above[j] + 1, row[j - 1] + 1, above[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], twoAbove[j - 2] + 1);
      }
    }
    if (row.every((edits) => edits > limit)) return limit + 1;
    [twoAbove, above] = [above, row];
  }
  return above[b.length];
}

/** For names that are misremembered, not mistyped: the share of letters in common words, where at least half match. */
function wordOverlap(wanted: string, candidate: string): number | undefined {
  const [own, other] = [wanted, candidate].map((name): string[] => name.match(/[a-z0-9]+/g) ?? []);
  const shared = own.filter((word) => other.includes(word)).join('').length;
  const [ownLength, otherLength] = [own.join('').length, other.join('').length];
  return shared >= FEWEST_SHARED_LETTERS && shared * 2 >= ownLength ? shared / (ownLength + otherLength) : undefined;
}
