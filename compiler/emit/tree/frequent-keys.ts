import { IntList } from './int-list.ts';
import { KeyCounts } from './key-counts.ts';

/** For each key that occurs at least `times` times, its indexes in ascending order. `times` must be below 256. */
export function frequentKeys(keys: Int32Array, times: number): Map<number, number[]> {
  const found = new Map<number, number[]>();
  if (keys.length < times) return found;
  const candidates = candidatesAmong(keys, times);
  const counts = new KeyCounts(candidates.length);
  for (let at = 0; at < candidates.length; at++) counts.add(keys[candidates[at]]);
  for (let at = 0; at < candidates.length; at++) {
    const key = keys[candidates[at]];
    if (counts.get(key) >= times && !found.get(key)?.push(candidates[at])) found.set(key, [candidates[at]]);
  }
  return found;
}

/** Most keys occur once. Counters that keys may share rule most of those out, and are small enough for the CPU's cache. */
function candidatesAmong(keys: Int32Array, times: number): Int32Array {
  const shift = Math.clz32(2 * keys.length);
  const counters = new Uint8ClampedArray(2 ** (32 - shift));
  for (let at = 0; at < keys.length; at++) counters[Math.imul(keys[at], 0x85ebca6b) >>> shift]++;
  const candidates = new IntList();
  for (let at = 0; at < keys.length; at++) {
    if (counters[Math.imul(keys[at], 0x85ebca6b) >>> shift] >= times) candidates.push(at);
  }
  return candidates.items;
}
