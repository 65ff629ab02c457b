import { GATE_GRAM, gateBit, gateShift, gateSlot, SYMBOL_BITS } from '../../runtime/tree/keys.ts';
import type { Tree } from './build-tree.ts';
import { windowOf } from './key-chooser.ts';

const EDGES_PER_BUCKET = 4;
/** So that the gate lets few places in a URL through by chance. */
const GATE_SLOTS_PER_GRAM = 12;
const MIN_GATE_BYTES = 256;
const MAX_GATE_BYTES = 2 ** (GATE_GRAM * SYMBOL_BITS);

const powerOfTwoFor = (count: number): number => (count <= 1 ? 1 : 2 ** (32 - Math.clz32(count - 1)));

/** The edges as a hash table. `buckets` says where each bucket starts, and an edge holds its hash's high bits and its value. */
export function layOutEdges({ edgeHashes, edgeValues }: Tree): {
  buckets: Uint32Array;
  edges: Uint32Array;
  valueBits: number;
} {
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

export function layOutGate({ grams }: Tree): Uint8Array {
  // A gram shorter than the gate's window may follow any byte, and takes a slot for each.
  const windows = [...grams].flatMap((gram) => {
    const variants = gram.length < GATE_GRAM ? 2 ** SYMBOL_BITS : 1;
    return Array.from({ length: variants }, (_, symbol) => ({
      window: windowOf(String.fromCharCode(symbol) + gram),
      length: gram.length,
    }));
  });
  const wanted = powerOfTwoFor(windows.length * GATE_SLOTS_PER_GRAM);
  const gate = new Uint8Array(Math.min(Math.max(wanted, MIN_GATE_BYTES), MAX_GATE_BYTES));
  for (const { window, length } of windows) gate[gateSlot(window, gateShift(gate.length))] |= gateBit(window, length);
  return gate;
}
