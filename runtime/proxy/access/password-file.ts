// One `user:hash` a line. Blank lines and lines that begin with `#` are skipped.

import { toByteString } from '../../base/byte-string.ts';
import { decodeTextFile } from '../../base/text-file.ts';
import { hashPassword, isPasswordHash } from './password-hash.ts';

/** The hash of each user's password. */
export type PasswordEntries = ReadonlyMap<string, string>;

const USER_NAME = /^[^\s#:\p{Cc}](?:[^:\p{Cc}]*[^\s:\p{Cc}])?$/u;

/** Throws an error of one line, which never quotes the file: a line in it may be a password. */
export function parsePasswordFile(bytes: Uint8Array, fileName: string): PasswordEntries {
  const entries = new Map<string, string>();
  const lines = decodeTextFile(bytes).split(/\r\n?|\n/);
  for (const [index, line] of lines.map((text) => text.trim()).entries()) {
    if (line === '' || line.startsWith('#')) continue;
    const fault = (cause: string) => new Error(`${fileName}:${index + 1}: ${cause}`);
    const colon = line.indexOf(':');
    if (colon < 1) throw fault('a line must be USER:HASH');
    const user = line.slice(0, colon).trimEnd().normalize();
    const hash = line.slice(colon + 1).trimStart();
    if (!isPasswordHash(hash)) throw fault('what follows the colon is not a hash made by "privet passwd"');
    if (entries.has(user)) throw fault('this user is listed twice');
    entries.set(user, hash);
  }
  return entries;
}

/** The entries with this user added, or with their password changed. */
export async function withPassword(entries: PasswordEntries, user: string, password: string): Promise<PasswordEntries> {
  if (!USER_NAME.test(user)) {
    throw new Error('a user name may hold no colon or control character, and may not begin with # or a blank');
  }
  if (password === '') throw new Error('the password is empty');
  return new Map(entries).set(user.normalize(), await hashPassword(toByteString(password.normalize())));
}

export function formatPasswordFile(entries: PasswordEntries): string {
  return [...entries].map(([user, hash]) => `${user}:${hash}\n`).join('');
}
