import type { KeyObject } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { openBundle } from '../../engine/bundle/open-bundle.ts';
import { MAX_BUNDLE_BYTES } from '../../engine/format/limits.ts';
import type { LoadedBundle } from '../rule-source.ts';

/** With any keys, the bundle must be signed by one of them. */
export function verifiedRules(bytes: Uint8Array, publicKeys: readonly KeyObject[]): LoadedBundle {
  return { bytes, ruleset: openBundle(bytes, { publicKeys }) };
}

function checkBundleSize(bytes: number): void {
  if (bytes > MAX_BUNDLE_BYTES) throw new Error(`it is larger than the limit of ${MAX_BUNDLE_BYTES / 2 ** 20} MiB`);
}

export function readBundleFile(file: string): Buffer {
  const status = statSync(file);
  if (status.isCharacterDevice() || status.isDirectory()) throw new Error('it is not a file');
  checkBundleSize(status.size);
  return readFileSync(file);
}

export const sameBytes = (rules: LoadedBundle | undefined, bytes: Uint8Array): boolean =>
  rules !== undefined && Buffer.compare(rules.bytes, bytes) === 0;
