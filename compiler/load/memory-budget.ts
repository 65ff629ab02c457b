import type { SourceText } from '../../grammar/source/source-text.ts';

// Bytes of heap that compiling takes, as measured on the densest input of each kind.
const LINE_COST = 600;
const HEAVY_LINE_COST = 1400;
const HEAVY_BYTE_COST = 130;
/** Node's heap ends at 4 GB by default, and running into that is a crash. */
const MAX_HEAP_BYTES = 3.5e9;

/** Where a regex, a section's header or a comment may start. */
const HEAVY_TEXT_OR_COMMENT = /[#/{]|TAG:|PATTERN:/g;
const ANY_TEXT = /\S/g;
const REST_OF_LINE = /.*/y;

const knownCosts = new WeakMap<SourceText, { kind: string; cost: number }>();

/** Refuses, before they are parsed, inputs that are too much for one compile, however small each file is. */
export class MemoryBudget {
  private heapBytes = 0;

  charge(kind: string, source: SourceText): void {
    const known = knownCosts.get(source);
    const cost = known?.kind === kind ? known.cost : costOf(kind, source);
    knownCosts.set(source, { kind, cost });
    this.heapBytes += cost;
    if (this.heapBytes <= MAX_HEAP_BYTES) return;
    throw new Error('that is too much for one compile, which takes about 5 million hosts or 25 MB of regexes');
  }
}

function costOf(kind: string, { text, lineCount }: SourceText): number {
  const sign = kind === 'filters' || kind === 'config' ? ANY_TEXT : HEAVY_TEXT_OR_COMMENT;
  let cost = lineCount * LINE_COST;
  for (sign.lastIndex = 0; sign.test(text); sign.lastIndex = REST_OF_LINE.lastIndex) {
    const start = sign.lastIndex - 1;
    REST_OF_LINE.lastIndex = start;
    REST_OF_LINE.test(text);
    if (text[start] !== '#') cost += HEAVY_LINE_COST + (REST_OF_LINE.lastIndex - start) * HEAVY_BYTE_COST;
  }
  return cost;
}
