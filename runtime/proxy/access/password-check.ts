import { createHmac, randomBytes } from 'node:crypto';
import { displayText, toByteString } from '../../base/byte-string.ts';
import { Semaphore } from '../../base/semaphore.ts';
import type { PasswordEntries } from './password-file.ts';
import { matchesHash } from './password-hash.ts';

/** A client with more distinct credentials than this in the queue is guessing, and is refused at once. */
const MAX_WAITING_PER_CLIENT = 64;
const MAX_REMEMBERED = 1024;
const BASIC = /^basic +([A-Za-z0-9+/]+)=* *$/i;

/** Hashes are computed one at a time, so that guessing cannot take the threads that name look-ups and zlib need. */
const hashing = new Semaphore(1);

/**
 * Takes the value of a Proxy-Authorization header, and the address of the client that sent it. Credentials that were
 * right before are known at once.
 */
export type PasswordCheck = (authorization: string, client?: string) => boolean | Promise<boolean>;

export function createPasswordCheck(entries: PasswordEntries): PasswordCheck {
  // Credentials are remembered by a keyed digest, so that no password stays in memory.
  const digestKey = randomBytes(32);
  const accepted = new Set<string>();
  const inProgress = new Map<string, Promise<boolean>>();
  // Each client has one place in the shared queue, so its guesses delay another's login by one hash at most.
  const clientQueues = new Map<string, Semaphore>();

  async function check(credentials: string, digest: string, client: string): Promise<boolean> {
    const queue = clientQueues.get(client) ?? new Semaphore(1);
    clientQueues.set(client, queue);
    const right = await queue.run(() => hashing.run(() => areRight(entries, credentials))).catch(() => false);
    if (!queue.full) clientQueues.delete(client);
    inProgress.delete(digest);
    if (accepted.size >= MAX_REMEMBERED) accepted.clear();
    if (right) accepted.add(digest);
    return right;
  }

  return (authorization, client = '') => {
    const encoded = BASIC.exec(authorization)?.[1];
    if (encoded === undefined) return false;
    const digest = createHmac('sha256', digestKey).update(encoded).digest('base64');
    if (accepted.has(digest)) return true;
    const shared = inProgress.get(digest);
    if (shared !== undefined) return shared;
    if ((clientQueues.get(client)?.waiting ?? 0) + 1 >= MAX_WAITING_PER_CLIENT) return false;
    const result = check(Buffer.from(encoded, 'base64').toString('latin1'), digest, client);
    inProgress.set(digest, result);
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
