import { createPrivateKey, type KeyObject, X509Certificate } from 'node:crypto';
import { promises as fs } from 'node:fs';
import { causeOf } from '../../base/error-cause.ts';
import { decodeTextFile } from '../../base/text-file.ts';
import { type Signer, signerOf } from './keys.ts';

const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;

export interface Authority {
  /** In PEM: its own certificate, then any that lead from it to a root. */
  readonly chain: readonly string[];
  readonly signer: Signer;
}

/** Reads a CA as `privet ca` or OpenSSL wrote it. Rejects with one line that names the file and the cause. */
export async function readAuthority(certificateFile: string, keyFile: string, password = ''): Promise<Authority> {
  const { chain, certificate } = await reading('the CA certificate', certificateFile, (pem) => {
    const certificates = certificatesIn(pem);
    return { chain: certificates, certificate: new X509Certificate(certificates[0]) };
  });
  const signer = await reading('the CA key', keyFile, (pem) => {
    const key = openKey(pem, password);
    if (!certificate.checkPrivateKey(key)) throw new Error(`it does not belong to ${certificateFile}`);
    return signerOf(key);
  });
  return { chain, signer };
}

export function readTrustedRoots(file: string): Promise<string[]> {
  return reading('the trusted CAs', file, certificatesIn);
}

async function reading<Value>(what: string, file: string, parse: (pem: string) => Value | Promise<Value>) {
  try {
    const lines = decodeTextFile(await fs.readFile(file)).split(/\r\n?|\n/);
    return await parse(lines.map((line) => line.trim()).join('\n'));
  } catch (error) {
    throw new Error(`cannot use ${what} ${file}: ${causeOf(error)}`);
  }
}

function certificatesIn(pem: string): string[] {
  const certificates = pem.match(CERTIFICATE);
  if (certificates === null) throw new Error('it holds no certificate in PEM form');
  return certificates;
}

function openKey(pem: string, passphrase: string): KeyObject {
  try {
    return createPrivateKey({ key: pem, passphrase });
  } catch {
    if (!pem.includes('ENCRYPTED')) throw new Error('it holds no private key in PEM form');
    throw new Error(passphrase ? 'the CA password is wrong' : 'it is encrypted, and no CA password is set');
  }
}
