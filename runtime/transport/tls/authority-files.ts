import { createPrivateKey, type KeyObject, X509Certificate } from 'node:crypto';
import { causeOf } from '../../base/error-cause.ts';
import { readPrivilegedFile } from '../../base/privileged-files.ts';
import { decodeTextFile } from '../../base/text-file.ts';
import { type Signer, signerOf } from './keys.ts';

const EXPIRY_NOTICE_MS = 30 * 24 * 60 * 60 * 1000;
const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;

export interface Authority {
  /** In PEM: its own certificate, then any that lead from it to a root. */
  readonly chain: readonly string[];
  readonly signer: Signer;
  /** Why clients will refuse what it signs, now or soon. The clock may be at fault, so it is used all the same. */
  readonly warning: string | undefined;
}

/** Reads a CA as `privet ca` or OpenSSL wrote it. Rejects with one line that names the file and the cause. */
export async function readAuthority(certificateFile: string, keyFile: string, password = ''): Promise<Authority> {
  const { chain, certificate } = await readPem('the CA certificate', certificateFile, (pem) => {
    const certificates = certificatesIn(pem);
    return { chain: certificates, certificate: new X509Certificate(certificates[0]) };
  });
  const signer = await readPem('the CA key', keyFile, (pem) => {
    const key = openKey(pem, password);
    if (!certificate.checkPrivateKey(key)) throw new Error(`it does not belong to ${certificateFile}`);
    return signerOf(key);
  });
  const flaw = chain.map((pem) => flawOf(new X509Certificate(pem))).find(Boolean);
  return { chain, signer, warning: flaw && `The CA certificate ${certificateFile} ${flaw}` };
}

function flawOf({ ca, validFrom, validTo }: X509Certificate): string | undefined {
  const [from, to] = [new Date(validFrom), new Date(validTo)];
  const day = (date: Date): string => date.toISOString().slice(0, 10);
  const advice = 'Make a new one with "privet ca", and install it in the clients';
  if (to.getTime() < Date.now()) return `expired on ${day(to)}, so clients refuse every inspected site. ${advice}`;
  if (from.getTime() > Date.now()) return `is not valid before ${day(from)}. Check this machine's clock`;
  if (!ca) return `is not marked as an authority that may sign certificates, so most clients refuse it. ${advice}`;
  return to.getTime() < Date.now() + EXPIRY_NOTICE_MS ? `expires on ${day(to)}. ${advice}` : undefined;
}

export function readTrustedRoots(file: string): Promise<string[]> {
  return readPem('the trusted CAs', file, certificatesIn);
}

export async function readPem<Value>(
  what: string,
  file: string,
  parse: (pem: string) => Value | Promise<Value>,
  read = readPrivilegedFile,
) {
  try {
    const lines = decodeTextFile(await read(file)).split(/\r\n?|\n/);
    return await parse(lines.map((line) => line.trim()).join('\n'));
  } catch (error) {
    throw new Error(`cannot use ${what} ${file}: ${causeOf(error)}`);
  }
}

export function certificatesIn(pem: string): string[] {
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
