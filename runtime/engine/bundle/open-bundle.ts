import type { KeyObject } from 'node:crypto';
import type { Ruleset } from '../ruleset.ts';
import { readSections } from './read-sections.ts';
import { rulesetFromSections } from './ruleset-from-sections.ts';
import { verifyBundle } from './verify.ts';

/** Throws `BundleError`. The tables are read in place, so `bytes` must not change afterwards. */
export function openBundle(
  bytes: Uint8Array,
  { publicKeys = [] }: { publicKeys?: readonly KeyObject[] } = {},
): Ruleset {
  verifyBundle(bytes, publicKeys);
  return rulesetFromSections(readSections(bytes));
}
