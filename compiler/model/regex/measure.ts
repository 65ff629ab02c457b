import { ALL_BYTES, type ByteSet, bytesOfText, foldAscii, NO_BYTES, singleByte } from './byte-set.ts';
import { childrenOf, isAnchor, type Term, UNBOUNDED } from './term.ts';

// Facts about what a term can match. Where one cannot be known, the answer errs on the side of "anything".

export function mayBeEmpty(term: Term): boolean {
  switch (term.type) {
    case 'text':
    case 'set':
      return false;
    case 'choice':
      return term.terms.some(mayBeEmpty);
    case 'repeat':
      return term.min === 0 || mayBeEmpty(term.body);
    case 'sequence':
    case 'capture':
    case 'atomic':
      return childrenOf(term).every(mayBeEmpty);
    default:
      return true;
  }
}

/** The bytes that the term can start by matching, or by looking ahead at. */
export function firstBytes(term: Term): ByteSet {
  switch (term.type) {
    case 'text': {
      const first = singleByte(term.text.charCodeAt(0));
      return term.ignoreCase ? foldAscii(first) : first;
    }
    case 'sequence': {
      const firstNonEmpty = term.terms.findIndex((item) => !mayBeEmpty(item));
      return union(firstNonEmpty < 0 ? term.terms : term.terms.slice(0, firstNonEmpty + 1), firstBytes);
    }
    case 'look':
      return term.behind ? NO_BYTES : firstBytes(term.body);
    default:
      return ownBytes(term) | union(childrenOf(term), firstBytes);
  }
}

/** Every byte that the term can match or look at. */
export function allBytes(term: Term): ByteSet {
  return ownBytes(term) | union(childrenOf(term), allBytes);
}

/** The bytes that a term matches by itself, leaving aside those within it. */
export function ownBytes(term: Term): ByteSet {
  switch (term.type) {
    case 'text':
      return term.ignoreCase ? foldAscii(bytesOfText(term.text)) : bytesOfText(term.text);
    case 'set':
    case 'same-text':
      return term.bytes;
    case 'variable':
    case 'call':
    case 'verb':
      return ALL_BYTES;
    default:
      return NO_BYTES;
  }
}

function union(terms: readonly Term[], bytesOf: (term: Term) => ByteSet): ByteSet {
  return terms.reduce((bytes, term) => bytes | bytesOf(term), NO_BYTES);
}

/** The largest sum of `weigh` over the terms that one way through `term` passes, lookarounds included. */
export function heaviestPath(term: Term, weigh: (term: Term) => number): number {
  let inner = 0;
  for (const child of childrenOf(term)) {
    const weight = heaviestPath(child, weigh);
    inner = term.type === 'choice' ? Math.max(inner, weight) : inner + weight;
  }
  if (term.type === 'repeat') inner = inner === 0 || term.max === 0 ? 0 : inner * term.max;
  return weigh(term) + inner;
}

/** The most bytes that a term matches by itself. */
export function ownLength(term: Term): number {
  switch (term.type) {
    case 'text':
      return term.text.length;
    case 'set':
      return 1;
    case 'same-text':
      return term.longest;
    case 'variable':
    case 'call':
      return UNBOUNDED;
    default:
      return 0;
  }
}

/** Whether a match can begin only at the start of the subject. */
export function isAnchored(term: Term): boolean {
  if (term.type === 'choice') return term.terms.every(isAnchored);
  if (term.type === 'sequence') return term.terms.length > 0 && isAnchored(term.terms[0]);
  return term.type === 'capture' || term.type === 'atomic' ? isAnchored(term.body) : isAnchor(term, 'start');
}
