import { readFile } from 'node:fs/promises';
import path from 'node:path';
import type { CacheValidator } from '../../runtime/service/download/validator.ts';
import { COPIES_FOLDER } from '../load/lock-file.ts';

/** This changes with every check, so it is kept out of the lock file and out of git. Losing it costs one download. */
export const CHECK_LOG = 'checked.json';

/** The last successful check of a list. */
export interface Check {
  /** In milliseconds since 1970. */
  readonly checkedAt: number;
  readonly expiryMs: number;
  /** The total for the list and its includes. */
  readonly bytes: number;
  readonly rules: number;
  /** By the SHA-256 of the copy that each belongs to, since a checkout may have replaced the copies. */
  readonly validators: Readonly<Record<string, CacheValidator | undefined>>;
}

export const checkLogPath = (folder: string): string => path.join(folder, COPIES_FOLDER, CHECK_LOG);

/** By the lists' URLs in the lock file. */
export async function readCheckLog(folder: string): Promise<Map<string, Check>> {
  try {
    const entries = Object.entries<Check>(JSON.parse(await readFile(checkLogPath(folder), 'utf8')));
    return new Map(entries.filter(([, check]) => isCheck(check)));
  } catch {
    return new Map();
  }
}

function isCheck({ checkedAt, expiryMs, bytes, rules, validators }: Check): boolean {
  const isPrintable = (text: unknown) => typeof text === 'string' && /^[\t -~\x80-\xff]*$/.test(text);
  const isValidator = (validator: CacheValidator | undefined) => Object.values(validator ?? {}).every(isPrintable);
  return [checkedAt, expiryMs, bytes, rules].every(Number.isFinite) && Object.values(validators).every(isValidator);
}
