import { createHmac, randomBytes } from 'node:crypto';
import { displayText, toByteString } from '../../base/byte-string.ts';
import type { PasswordEntries } from './password-file.ts';
import { matchesHash } from './password-hash.ts';

/** Checks run one at a time, so that guessing cannot take the threads that name look-ups and zlib need. */
const MAX_WAITING_CHECKS = 64;
const MAX_REMEMBERED = 1024;
const BASIC = /^basic +([A-Za-z0-9+/]+)=* *$/i;

/** Takes the value of a Proxy-Authorization header. Credentials that were right before are known at once. */
export type PasswordCheck = (authorization: string) => boolean | Promise<boolean>;

export function createPasswordCheck(entries: PasswordEntries): PasswordCheck {
  // Credentials are remembered by a keyed digest, so that no password stays in memory.
  const digestKey = randomBytes(32);
  const accepted = new Set<string>();
  const waiting = new Map<string, Promise<boolean>>();
  let lastCheck: Promise<unknown> = Promise.resolve();

  async function check(credentials: string, digest: string): Promise<boolean> {
    const right = await areRight(entries, credentials).catch(() => false);
    waiting.delete(digest);
    if (accepted.size >= MAX_REMEMBERED) accepted.clear();
    if (right) accepted.add(digest);
    return right;
  }

  return (authorization) => {
    const encoded = BASIC.exec(authorization)?.[1];
    if (encoded === undefined) return false;
    const digest = createHmac('sha256', digestKey).update(encoded).digest('base64');
    if (accepted.has(digest)) return true;
    const underWay = waiting.get(digest);
    if (underWay !== undefined || waiting.size >= MAX_WAITING_CHECKS) return underWay ?? false;
    const result = lastCheck.then(() => check(Buffer.from(encoded, 'base64').toString('latin1'), digest));
    waiting.set(digest, result);
    lastCheck = result;
    return result;
  };
}

async function areRight(entries: PasswordEntries, credentials: string): Promise<boolean> {
  // Some clients send UTF-8 and some a legacy code page.
  const [user, ...rest] = displayText(credentials).normalize().split(':');
  const hash = entries.get(user);
  // An unknown user costs as much as a known one, so that timing tells no names.
  const [anyHash = ''] = entries.values();
  return (await matchesHash(toByteString(rest.join(':')), hash ?? anyHash)) && hash !== undefined;
}
