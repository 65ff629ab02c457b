import {
  BLOOM_GRAM,
  bloomShift,
  bloomSlot,
  LONGEST_GRAM,
  longGramBits,
  SYMBOL_BITS,
  shortGramBit,
} from '../../../runtime/engine/format/keys.ts';
import type { Tree } from './join-trees.ts';
import { KeyCounts } from './key-counts.ts';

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
  const [edgeHashes, edgeValues] = [tree.edgeHashes.items, tree.edgeValues.items];
  let usedBits = 1;
  for (let index = 0; index < edgeValues.length; index++) usedBits |= edgeValues[index];
  const valueBits = 32 - Math.clz32(usedBits);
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

export function layOutBloomFilter({ gramKeys }: Tree): Uint32Array {
  const seen = new KeyCounts(gramKeys.length);
  const keys = gramKeys.items.filter((key) => seen.add(key) === 1);
  let wanted = 0;
  forEachWindow(keys, (_, length) => {
    wanted += length === LONGEST_GRAM ? SLOTS_PER_LONG_GRAM : SLOTS_PER_SHORT_GRAM;
  });
  const filter = new Uint32Array(Math.min(Math.max(powerOfTwoFor(wanted), MIN_BLOOM_SLOTS), MAX_BLOOM_SLOTS));
  const shift = bloomShift(filter.length);
  forEachWindow(keys, (window, length) => {
    filter[bloomSlot(window, shift)] |= length === LONGEST_GRAM ? longGramBits(window) : shortGramBit(length);
  });
  return filter;
}

/** A gram shorter than the filter's window may follow any byte, and takes a slot for each. */
function forEachWindow(gramKeys: Int32Array, use: (window: number, length: number) => void): void {
  for (let index = 0; index < gramKeys.length; index++) {
    // A key is a gram's symbols below one set bit.
    const bits = 31 - Math.clz32(gramKeys[index]);
    const length = bits / SYMBOL_BITS;
    const variants = length < BLOOM_GRAM ? 2 ** SYMBOL_BITS : 1;
    for (let symbol = 0; symbol < variants; symbol++) use((gramKeys[index] ^ (1 << bits)) | (symbol << bits), length);
  }
}
