import type { SourceText } from '../../grammar/source/source-text.ts';

// Bytes of heap that compiling takes, as measured on the densest input of each kind.
const LINE_COST = 600;
const HEAVY_LINE_COST = 1400;
const HEAVY_BYTE_COST = 130;
/** Node's heap ends at 4 GB by default, and running into that is a crash. */
const MAX_HEAP_BYTES = 3.5e9;

/** From where a regex or a section's header may start, to the end of its line. */
const HEAVY_TEXT_OR_COMMENT = /(?:[#/{]|TAG:|PATTERN:).*/g;
const ANY_TEXT = /\S.*/g;

/** Refuses, before they are parsed, inputs that are too much for one compile, however small each file is. */
export class MemoryBudget {
  private heapBytes = 0;

  charge(kind: string, { text, lineCount }: SourceText): void {
    const allLinesAreHeavy = kind === 'filters' || kind === 'config';
    this.add(lineCount * LINE_COST);
    for (const [part] of text.matchAll(allLinesAreHeavy ? ANY_TEXT : HEAVY_TEXT_OR_COMMENT)) {
      if (part[0] !== '#') this.add(HEAVY_LINE_COST + part.length * HEAVY_BYTE_COST);
    }
  }

  private add(cost: number): void {
    this.heapBytes += cost;
    if (this.heapBytes <= MAX_HEAP_BYTES) return;
    throw new Error('that is too much for one compile, which takes about 5 million hosts or 25 MB of regexes');
  }
}
