import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import { writeAtomically } from '../../../runtime/base/atomic-write.ts';
import { withErrorContext } from '../../../runtime/base/error-context.ts';
import { formatPasswordFile, parsePasswordFile, withPassword } from '../../../runtime/proxy/access/password-file.ts';
import { OWNER_ONLY } from './secrets.ts';

export async function setPassword(file: string, user: string): Promise<void> {
  const exists = existsSync(file);
  const bytes = exists ? await withErrorContext(`cannot read ${file}`, () => readFile(file)) : new Uint8Array();
  const entries = parsePasswordFile(bytes, file);
  const text = formatPasswordFile(await withPassword(entries, user, await askForPassword()));
  await withErrorContext(`cannot write ${file}`, () => writeAtomically(file, text, exists ? undefined : OWNER_ONLY));
  console.log(`Wrote ${file}. A running proxy reads it again on SIGHUP.`);
}

/** Never an argument, which other users and the shell's history would see. */
async function askForPassword(): Promise<string> {
  const terminal = process.stdin.isTTY === true;
  const noEcho = new Writable({ write: (_chunk, _encoding, done) => done() });
  const reader = createInterface({ input: process.stdin, output: noEcho, terminal });
  const lines = reader[Symbol.asyncIterator]();
  const ask = async (prompt: string): Promise<string> => {
    if (terminal) process.stderr.write(prompt);
    const { value = '' } = await lines.next();
    if (terminal) process.stderr.write('\n');
    return value.replace(/^\ufeff/, '');
  };
  try {
    const password = await ask('Password: ');
    if (terminal && password !== '' && (await ask('Again: ')) !== password) throw new Error('the passwords differ');
    return password;
  } finally {
    reader.close();
  }
}
