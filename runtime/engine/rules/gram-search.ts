import { bloomShift, gramKey, LONGEST_GRAM, SHORTEST_GRAM, shortGramBit } from '../format/keys.ts';

/** A key that the Bloom filter lets through, and where in the text it lies. */
export interface Gram {
  readonly key: number;
  readonly from: number;
  readonly to: number;
}

/** The grams of `text` that may be keys of the tree. */
export function findGrams(bloomFilter: Uint32Array, text: string): Gram[] {
  const grams: Gram[] = [];
  const shift = bloomShift(bloomFilter.length);
  for (let to = 1, window = 0, end = text.length; to <= end; to++) {
    // This is `slide`, `bloomSlot` and `longGramBits`. Once bundled, each call would cost a check for every byte.
    window = ((window << 5) | (text.charCodeAt(to - 1) & 31)) & 0x3fffffff;
    const bits = bloomFilter[Math.imul(window & 0xfffff, 0x9e3779b1) >>> shift] | 0;
    const long = (8 << (window >>> 20)) | (8 << (window >>> 25));
    if ((bits & 7) === 0 && (bits & long) !== long) continue;

    for (let length = SHORTEST_GRAM; length <= LONGEST_GRAM; length++) {
      const wanted = length === LONGEST_GRAM ? long : shortGramBit(length);
      if ((bits & wanted) === wanted) grams.push({ key: gramKey(window, length), from: to - length, to });
    }
  }
  return grams;
}
