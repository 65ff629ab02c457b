import {
  BLOOM_GRAM,
  bloomShift,
  bloomSlot,
  LONGEST_GRAM,
  longGramBits,
  SYMBOL_BITS,
  shortGramBit,
} from '../../../runtime/engine/format/keys.ts';
import type { Tree } from './build-tree.ts';
import { windowOf } from './key-chooser.ts';

const EDGES_PER_BUCKET = 8;
/** So that the Bloom filter has few false positives. A long gram takes only two bits of its slot. */
const SLOTS_PER_SHORT_GRAM = 16;
const SLOTS_PER_LONG_GRAM = 2;
const MIN_BLOOM_SLOTS = 64;
const MAX_BLOOM_SLOTS = 2 ** 18;

const powerOfTwoFor = (count: number): number => (count <= 1 ? 1 : 2 ** (32 - Math.clz32(count - 1)));

/** The edges as a hash table. `buckets` says where each bucket starts, and an edge holds its hash's high bits and its value. */
export function layOutEdges(tree: Tree): {
  buckets: Uint32Array;
  edges: Uint32Array;
  valueBits: number;
} {
  const edgeHashes = joined(tree.edges.map(({ hashes }) => hashes));
  const edgeValues = joined(tree.edges.map(({ values }) => values));
  const valueBits = 32 - Math.clz32(edgeValues.reduce((highest, value) => Math.max(highest, value), 1));
  const mask = powerOfTwoFor(Math.ceil(edgeHashes.length / EDGES_PER_BUCKET)) - 1;
  const buckets = new Uint32Array(mask + 2);
  for (let index = 0; index < edgeHashes.length; index++) buckets[(edgeHashes[index] & mask) + 1]++;
  for (let bucket = 1; bucket < buckets.length; bucket++) buckets[bucket] += buckets[bucket - 1];

  const edges = new Uint32Array(edgeHashes.length);
  const free = buckets.slice();
  for (let index = 0; index < edgeHashes.length; index++) {
    const hash = edgeHashes[index];
    edges[free[hash & mask]++] = ((hash >>> valueBits) << valueBits) | edgeValues[index];
  }
  return { buckets, edges, valueBits };
}

function joined(parts: readonly Int32Array[]): Int32Array {
  const whole = new Int32Array(parts.reduce((sum, { length }) => sum + length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

export function layOutBloomFilter({ grams }: Tree): Uint32Array {
  const marks: { window: number; bits: number }[] = [];
  let wanted = 0;
  for (const gram of grams) {
    const isLong = gram.length === LONGEST_GRAM;
    // A gram shorter than the filter's window may follow any byte, and takes a slot for each.
    const variants = gram.length < BLOOM_GRAM ? 2 ** SYMBOL_BITS : 1;
    for (let symbol = 0; symbol < variants; symbol++) {
      const window = windowOf(String.fromCharCode(symbol) + gram);
      marks.push({ window, bits: isLong ? longGramBits(window) : shortGramBit(gram.length) });
      wanted += isLong ? SLOTS_PER_LONG_GRAM : SLOTS_PER_SHORT_GRAM;
    }
  }
  const filter = new Uint32Array(Math.min(Math.max(powerOfTwoFor(wanted), MIN_BLOOM_SLOTS), MAX_BLOOM_SLOTS));
  for (const { window, bits } of marks) filter[bloomSlot(window, bloomShift(filter.length))] |= bits;
  return filter;
}
