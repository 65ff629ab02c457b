import { createPrivateKey, createPublicKey, type KeyObject } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { withErrorContext } from '../base/error-context.ts';

const PEM = /-----BEGIN ([A-Z ]+)-----([\w\s+/=]*)-----END/;

export function readPublicKey(file: string): Promise<KeyObject> {
  return readKey(file, 'PUBLIC KEY', (key) => createPublicKey({ key, format: 'der', type: 'spki' }));
}

export function readPrivateKey(file: string): Promise<KeyObject> {
  return readKey(file, 'PRIVATE KEY', (key) => createPrivateKey({ key, format: 'der', type: 'pkcs8' }));
}

function readKey(file: string, wanted: string, create: (der: Buffer) => KeyObject): Promise<KeyObject> {
  return withErrorContext(`cannot use ${file} as a ${wanted.toLowerCase()}`, () => {
    // PEM is ASCII, so without its NULs the text reads the same in every encoding.
    const [, label, base64] = PEM.exec(readFileSync(file, 'latin1').replaceAll('\0', '')) ?? [];
    if (label === undefined) throw new Error('it holds no key in PEM form ("privet keygen" makes a pair)');
    if (label !== wanted) throw new Error(`its content is marked ${label}, not ${wanted}`);
    const key = decode(Buffer.from(base64, 'base64'), create);
    if (key.asymmetricKeyType !== 'ed25519') throw new Error(`its type is ${key.asymmetricKeyType}, not Ed25519`);
    return key;
  });
}

function decode(der: Buffer, create: (der: Buffer) => KeyObject): KeyObject {
  try {
    return create(der);
  } catch {
    throw new Error('the key is damaged');
  }
}
