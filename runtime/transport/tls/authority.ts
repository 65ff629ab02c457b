import { ALGORITHMS, certificateTerms, generateKeys, privateKeyPem } from './keys.ts';

const AUTHORITY_DAYS = 3650;

export interface AuthorityRequest {
  /** What browsers list it as. */
  readonly name?: string;
  /** Encrypts the key. */
  readonly password?: string;
}

/** A new certificate authority for HTTPS inspection, in PEM. It can sign host certificates, but no further authority. */
export async function createAuthority({ name = 'Privet CA', password }: AuthorityRequest = {}) {
  const x509 = await import('./x509.ts');
  const keys = await generateKeys('elliptic-curve');
  const certificate = await x509.X509CertificateGenerator.createSelfSigned({
    ...certificateTerms(AUTHORITY_DAYS),
    name: new x509.Name([{ CN: [{ utf8String: name }] }]),
    keys,
    signingAlgorithm: ALGORITHMS['elliptic-curve'],
    extensions: [
      new x509.BasicConstraintsExtension(true, 0, true),
      new x509.KeyUsagesExtension(x509.KeyUsageFlags.keyCertSign | x509.KeyUsageFlags.cRLSign, true),
      await x509.SubjectKeyIdentifierExtension.create(keys.publicKey),
    ],
  });
  return { certificate: `${certificate.toString('pem')}\n`, key: privateKeyPem(keys.privateKey, password) };
}
