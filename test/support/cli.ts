import { type SpawnSyncOptions, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { type Files, tempFolder } from './temp-folder.ts';

export const ROOT = path.resolve(import.meta.dirname, '../..');
export const PRIVET = path.join(ROOT, 'dist/privet.js');
export const PRIVET_PROXY = path.join(ROOT, 'dist/privet-proxy.cjs');

/** Runs the built `privet` to its end. */
export function runPrivet(args: readonly string[], options: Pick<SpawnSyncOptions, 'cwd' | 'input' | 'env'> = {}) {
  const settings = { encoding: 'utf8', maxBuffer: 2 ** 28, timeout: 120_000, ...options } as const;
  const { status, stdout, stderr } = spawnSync(process.execPath, [PRIVET, ...args], settings);
  return { status, stdout, stderr };
}

/** A new folder that holds `files`, to run `privet` in. */
export function privetIn(files: Files) {
  const folder = tempFolder(files);
  return {
    folder,
    run: (...args: string[]) => runPrivet(args, { cwd: folder }),
    read: (name: string) => fs.readFileSync(path.join(folder, name)),
  };
}
