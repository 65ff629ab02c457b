import { KeyObject, randomBytes } from 'node:crypto';

const DAY_MS = 24 * 60 * 60 * 1000;
const RSA = { name: 'RSASSA-PKCS1-v1_5', hash: 'SHA-256' };
const CURVES: Readonly<Record<string, { namedCurve: string; hash: string }>> = {
  prime256v1: { namedCurve: 'P-256', hash: 'SHA-256' },
  secp384r1: { namedCurve: 'P-384', hash: 'SHA-384' },
  secp521r1: { namedCurve: 'P-521', hash: 'SHA-512' },
};

export type KeyKind = 'elliptic-curve' | 'rsa';

export const ALGORITHMS = {
  'elliptic-curve': { name: 'ECDSA', ...CURVES.prime256v1 },
  rsa: { ...RSA, modulusLength: 2048, publicExponent: new Uint8Array([1, 0, 1]) },
};

export function generateKeys(kind: KeyKind): Promise<CryptoKeyPair> {
  return crypto.subtle.generateKey(ALGORITHMS[kind], true, ['sign', 'verify']);
}

export function privateKeyPem(key: CryptoKey, password?: string): string {
  const encryption = password ? { cipher: 'aes-256-cbc', passphrase: password } : {};
  return KeyObject.from(key)
    .export({ type: 'pkcs8', format: 'pem', ...encryption })
    .toString();
}

export interface Signer {
  readonly signingKey: CryptoKey;
  readonly signingAlgorithm: Algorithm;
}

/** An authority's key in the form that signs certificates. */
export async function signerOf(key: KeyObject): Promise<Signer> {
  const curve = CURVES[key.asymmetricKeyDetails?.namedCurve ?? ''];
  const signingAlgorithm = key.asymmetricKeyType === 'rsa' ? RSA : curve && { name: 'ECDSA', ...curve };
  if (!signingAlgorithm) throw new Error('it is neither an RSA key nor one on P-256, P-384 or P-521');
  const der = new Uint8Array(key.export({ type: 'pkcs8', format: 'der' }));
  return {
    signingAlgorithm,
    signingKey: await crypto.subtle.importKey('pkcs8', der, signingAlgorithm, false, ['sign']),
  };
}

/** A random serial number, and a validity that began a day ago for clients whose clock is behind. */
export function certificateTerms(days: number) {
  return {
    serialNumber: `01${randomBytes(15).toString('hex')}`,
    notBefore: new Date(Date.now() - DAY_MS),
    notAfter: new Date(Date.now() + days * DAY_MS),
  };
}
