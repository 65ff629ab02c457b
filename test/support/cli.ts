import { type SpawnSyncOptions, spawnSync } from 'node:child_process';
import path from 'node:path';

export const ROOT = path.resolve(import.meta.dirname, '../..');
export const PRIVET = path.join(ROOT, 'dist/privet.js');
export const PRIVET_PROXY = path.join(ROOT, 'dist/privet-proxy.js');

/** Runs the built `privet` to its end. */
export function runPrivet(args: readonly string[], options: Pick<SpawnSyncOptions, 'cwd' | 'input' | 'env'> = {}) {
  const settings = { encoding: 'utf8', maxBuffer: 2 ** 28, timeout: 120_000, ...options } as const;
  const { status, stdout, stderr } = spawnSync(process.execPath, [PRIVET, ...args], settings);
  return { status, stdout, stderr };
}
