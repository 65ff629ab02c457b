import { readFileSync } from 'node:fs';
import { causeOf } from '../base/error-cause.ts';
import { withErrorContext } from '../base/error-context.ts';
import type { Logger } from '../base/logger.ts';
import { type PasswordEntries, parsePasswordFile } from '../proxy/access/password-file.ts';
import { readTlsIdentity, type TlsIdentity } from '../transport/tls/listener-tls.ts';
import type { DeviceOptions } from './options.ts';

/** The files that SIGHUP reads again. The primary reads them, so a new worker needs no permission to. */
export interface Credentials {
  readonly passwords?: PasswordEntries;
  readonly identity?: TlsIdentity;
}

/** Rejects with one line that names the file. */
export async function readCredentials(options: DeviceOptions): Promise<Credentials> {
  return { passwords: await readPasswords(options), identity: await readIdentity(options) };
}

/** A part that cannot be read is reported, and stays as it is. */
export async function rereadCredentials(options: DeviceOptions, old: Credentials, log: Logger): Promise<Credentials> {
  const keep = (what: string) => (error: unknown) => void log.alert(`Keeping ${what} in force: ${causeOf(error)}`);
  return {
    passwords: (await readPasswords(options).catch(keep('the passwords'))) ?? old.passwords,
    identity: (await readIdentity(options).catch(keep('the TLS certificate'))) ?? old.identity,
  };
}

async function readPasswords({ authFile }: DeviceOptions): Promise<PasswordEntries | undefined> {
  if (authFile === undefined) return undefined;
  const bytes = await withErrorContext(`cannot read the password file ${authFile}`, () => readFileSync(authFile));
  return parsePasswordFile(bytes, authFile);
}

async function readIdentity({ tls }: DeviceOptions): Promise<TlsIdentity | undefined> {
  return tls && readTlsIdentity(tls.certificateFile, tls.keyFile);
}
