import { generateKeyPairSync } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import path from 'node:path';
import { writeAtomically } from '../../../runtime/base/atomic-write.ts';
import { withErrorContext } from '../../../runtime/base/error-context.ts';
import { DEFAULT_SETTINGS } from '../../../runtime/engine/settings/settings.ts';

export const OWNER_ONLY = 0o600;

interface KeyFiles {
  readonly secret: string;
  readonly public: string;
}

export async function makeKeyPair(name: string): Promise<void> {
  const files = { secret: `${name}.key`, public: `${name}.pub` };
  const { privateKey, publicKey } = generateKeyPairSync('ed25519', {
    privateKeyEncoding: { type: 'pkcs8', format: 'pem' },
    publicKeyEncoding: { type: 'spki', format: 'pem' },
  });
  await writeKeyFiles(files, { secret: privateKey, public: publicKey });
  console.log(`Wrote ${files.secret}, a secret for "privet compile --sign", and ${files.public}, for "--public-key".`);
}

export async function makeAuthority(folder: string): Promise<void> {
  const files = {
    secret: path.join(folder, DEFAULT_SETTINGS['ca-key-file']),
    public: path.join(folder, DEFAULT_SETTINGS['ca-cert-file']),
  };
  const { createAuthority } = await import('../../../runtime/transport/tls/authority.ts');
  const { key, certificate } = await createAuthority({ password: process.env.PRIVET_CA_PASSWORD || undefined });
  await writeKeyFiles(files, { secret: key, public: certificate });
  console.log(`Wrote ${files.secret}, a secret, and ${files.public}, which the proxy's clients must trust.`);
}

/** Writes both files or neither, and never replaces one: devices and browsers may already trust it. */
async function writeKeyFiles(files: KeyFiles, texts: KeyFiles): Promise<void> {
  const existing = Object.values(files).find(existsSync);
  if (existing) throw new Error(`${existing} already exists: remove it first, or choose another name`);
  await withErrorContext(`cannot write ${files.secret}`, async () => {
    await mkdir(path.dirname(files.secret), { recursive: true });
    await writeAtomically(files.secret, texts.secret, OWNER_ONLY);
  });
  await withErrorContext(`cannot write ${files.public}`, () => writeAtomically(files.public, texts.public)).catch(
    async (error) => {
      await rm(files.secret);
      throw error;
    },
  );
}
