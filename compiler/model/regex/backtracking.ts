import type { PcrePattern } from '../../../grammar/pcre/ast.ts';
import { ALL_BYTES, type ByteSet, NO_BYTES, overlap } from './byte-set.ts';
import { firstBytes, isAnchored, mayBeEmpty } from './measure.ts';
import { orFault } from './refusal.ts';
import { simplify } from './simplify.ts';
import { type Repeat, type Term, UNBOUNDED } from './term.ts';
import { toTerm } from './to-term.ts';

// An upper bound on the work of a backtracking engine. A choice costs little if the next byte settles it. If not,
// all that follows may be tried once for each way to make it.

/** The steps that may be taken on the event loop with no time limit: some ten milliseconds at the very worst. */
const SAFE_STEPS = 10_000_000;
/** Subjects shorter than this are costed as if they had this length, so that lower powers can be folded into higher. */
const SHORTEST_COSTED = 32;
/** A choice of more branches than this is costly to enter, even if none of them fits. */
const MANY_BRANCHES = 32;

/** `factor` times the subject's length to the power of `degree`. */
interface Growth {
  readonly factor: number;
  readonly degree: number;
}

interface Cost {
  readonly steps: Growth;
  /** How often what follows is entered and gets past its first byte. */
  readonly ways: Growth;
}

const constant = (factor: number): Growth => ({ factor, degree: 0 });
const ONE = constant(1);
const LINEAR: Growth = { factor: 1, degree: 1 };
const EXPONENTIAL: Growth = { factor: 1, degree: UNBOUNDED };
const ONE_STEP: Cost = { steps: ONE, ways: ONE };

const times = (a: Growth, b: Growth): Growth => ({ factor: a.factor * b.factor, degree: a.degree + b.degree });
const isOne = ({ factor, degree }: Growth): boolean => degree === 0 && factor <= 1;

function plus(a: Growth, b: Growth): Growth {
  if (a.degree === b.degree) return { factor: a.factor + b.factor, degree: a.degree };
  const [high, low] = a.degree > b.degree ? [a, b] : [b, a];
  return { factor: high.factor + low.factor / SHORTEST_COSTED, degree: high.degree };
}

const larger = (a: Growth, b: Growth): Growth => ({
  factor: Math.max(a.factor, b.factor),
  degree: Math.max(a.degree, b.degree),
});

/** `follow` holds the bytes with which the rest of the regex can go on. */
function costOf(term: Term, follow: ByteSet): Cost {
  switch (term.type) {
    case 'sequence':
      return sequenceCost(term.terms, follow);
    case 'choice':
      return choiceCost(term.terms, follow);
    case 'conditional':
      return choiceCost(term.terms, ALL_BYTES);
    case 'repeat':
      return repeatCost(term, follow);
    case 'capture':
      return costOf(term.body, follow);
    case 'atomic':
    case 'look':
      return { steps: costOf(term.body, NO_BYTES).steps, ways: ONE };
    case 'same-text':
      return { steps: term.longest < SHORTEST_COSTED ? ONE : LINEAR, ways: ONE };
    case 'text':
      return term.text.length < SHORTEST_COSTED ? ONE_STEP : { steps: constant(term.text.length / 8), ways: ONE };
    case 'call':
      return { steps: EXPONENTIAL, ways: ONE };
    default:
      return ONE_STEP;
  }
}

function entryBytes(term: Term, follow: ByteSet): ByteSet {
  if (term.type === 'choice' && term.terms.length > MANY_BRANCHES) return ALL_BYTES;
  return mayBeEmpty(term) ? firstBytes(term) | follow : firstBytes(term);
}

function sequenceCost(terms: readonly Term[], follow: ByteSet): Cost {
  let rest: Cost = { steps: constant(0), ways: ONE };
  let next = follow;
  for (const term of terms.toReversed()) {
    const { steps, ways } = costOf(term, next);
    rest = { steps: plus(steps, times(ways, rest.steps)), ways: times(ways, rest.ways) };
    next = entryBytes(term, next);
  }
  return rest;
}

function choiceCost(branches: readonly Term[], follow: ByteSet): Cost {
  const costs = branches.map((branch) => costOf(branch, follow));
  const combine = exclusive(branches, follow) ? larger : plus;
  return {
    steps: costs.reduce((sum, { steps }) => plus(sum, steps), ONE),
    ways: costs.map(({ ways }) => ways).reduce(combine),
  };
}

/** Whether at most one branch can match at any place. */
function exclusive(branches: readonly Term[], follow: ByteSet): boolean {
  const texts = branches.flatMap((branch) => (branch.type === 'text' ? branch.text.toLowerCase() : [])).sort();
  if (texts.length === branches.length) return texts.every((text, at) => at === 0 || !text.startsWith(texts[at - 1]));
  if (branches.filter(mayBeEmpty).length > 1) return false;
  let seen = NO_BYTES;
  return branches.every((branch) => {
    const bytes = entryBytes(branch, follow);
    const clashes = overlap(seen, bytes);
    seen |= bytes;
    return !clashes;
  });
}

function repeatCost({ body, min, max }: Repeat, follow: ByteSet): Cost {
  const first = firstBytes(body);
  const round = costOf(body, max > 1 ? first | follow : follow);
  const rounds = max === UNBOUNDED ? LINEAR : constant(max);
  const settled = min === max || !(overlap(first, follow) || mayBeEmpty(body));
  const exits = settled ? ONE : max === UNBOUNDED ? LINEAR : constant(max - min + 1);
  if (max <= 1) return { steps: round.steps, ways: settled ? round.ways : plus(round.ways, ONE) };
  if (isOne(round.ways)) return { steps: times(rounds, round.steps), ways: exits };
  const paths = max === UNBOUNDED ? EXPONENTIAL : { factor: round.ways.factor ** max, degree: round.ways.degree * max };
  return { steps: times(paths, times(rounds, round.steps)), ways: times(paths, exits) };
}

function searchSteps(term: Term): Growth {
  const { steps } = costOf(term, NO_BYTES);
  return isAnchored(term) ? plus(steps, LINEAR) : times(plus(steps, ONE), LINEAR);
}

/** The longest subject that V8 may search with no time limit. It is -1 if even an empty one could take long. */
export function safeLengthOf(term: Term): number {
  const { factor, degree } = searchSteps(term);
  const length = Math.floor((SAFE_STEPS / factor) ** (1 / degree));
  return length >= SHORTEST_COSTED ? length : -1;
}

/** The most steps that a search takes for each byte of the subject. It is infinite unless the search is linear. */
export function stepsPerByte(term: Term): number {
  const { factor, degree } = searchSteps(term);
  return degree <= 1 ? factor : UNBOUNDED;
}

/** How the worst time of a search grows with the subject: 1 is linear, 2 quadratic, and Infinity exponential. */
export function backtrackingDegree(pattern: PcrePattern): number {
  const degree = orFault(() => searchSteps(simplify(toTerm(pattern))).degree);
  return typeof degree === 'number' ? degree : 1;
}
