import type { HitCollector, LiteralScanner } from './literal-scanner.ts';

/** Past this many positions in all, it is only noted which literals occur. */
const MAX_POSITIONS = 200_000;

/** The literals that some filters look for. Of the first `locatedCount`, the positions matter too. */
export interface LiteralSet {
  readonly scanner: LiteralScanner;
  readonly locatedCount: number;
}

/** Bytes `start` up to `end` of a body were replaced by `length` bytes. */
export interface BodyEdit {
  readonly start: number;
  readonly end: number;
  readonly length: number;
}

/** Which literals a body holds, and where. There may be false positives, but no false negatives. */
export class LiteralHits implements HitCollector {
  readonly literalSet: LiteralSet;
  private readonly seen: Uint8Array;
  private readonly positions = new Map<number, number[]>();
  private room = MAX_POSITIONS;

  constructor(literalSet: LiteralSet, seen: Uint8Array = new Uint8Array(literalSet.scanner.literals.length)) {
    this.literalSet = literalSet;
    this.seen = seen;
  }

  static scan(literalSet: LiteralSet, bytes: Uint8Array): LiteralHits {
    const hits = new LiteralHits(literalSet);
    literalSet.scanner.scan(bytes, 0, bytes.length, hits);
    return hits;
  }

  wants(literal: number): boolean {
    return this.seen[literal] === 0 || (literal < this.literalSet.locatedCount && this.room > 0);
  }

  found(literal: number, position: number): void {
    this.seen[literal] = 1;
    if (literal >= this.literalSet.locatedCount) return;
    this.room--;
    if (!this.positions.get(literal)?.push(position)) this.positions.set(literal, [position]);
  }

  hasAny(literals: readonly number[]): boolean {
    for (const literal of literals) if (this.seen[literal] === 1) return true;
    return false;
  }

  /** In order, perhaps with repeats. Undefined if there were too many to keep. */
  positionsOf(literals: readonly number[]): Int32Array | undefined {
    if (this.room <= 0) return undefined;
    return new Int32Array(
      literals.length === 1
        ? (this.positions.get(literals[0]) ?? [])
        : literals.flatMap((literal) => this.positions.get(literal) ?? []),
    ).sort();
  }

  /** The hits in `bytes`, which `edits` made. Only the surroundings of each edit are scanned again. */
  after(edits: readonly BodyEdit[], bytes: Uint8Array): LiteralHits {
    const { scanner } = this.literalSet;
    const next = new LiteralHits(this.literalSet, this.seen);
    if (this.room <= 0) next.room = 0;
    for (const literal of this.positions.keys()) {
      for (const position of moved(this.positionsOf([literal]) ?? [], edits)) next.found(literal, position);
    }
    let shift = 0;
    for (const { start, end, length } of edits) {
      const from = Math.max(0, start + shift - scanner.longest);
      scanner.scan(bytes, from, Math.min(bytes.length, start + shift + length + scanner.longest), next);
      shift += length - (end - start);
    }
    return next;
  }
}

/** Where sorted positions lie after the edits, without repeats and without those that were replaced. */
function moved(positions: Iterable<number>, edits: readonly BodyEdit[]): number[] {
  const kept: number[] = [];
  let shift = 0;
  let next = 0;
  for (const position of positions) {
    for (; next < edits.length && edits[next].end <= position; next++) {
      shift += edits[next].length - (edits[next].end - edits[next].start);
    }
    const replaced = next < edits.length && edits[next].start <= position;
    if (!replaced && kept.at(-1) !== position + shift) kept.push(position + shift);
  }
  return kept;
}
