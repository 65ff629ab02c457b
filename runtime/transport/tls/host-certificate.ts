import { isIP } from 'node:net';
import type { Authority } from './authority-files.ts';
import { addressBytes } from './certified-name.ts';
import { certificateTerms } from './keys.ts';

export const HOST_CERTIFICATE_DAYS = 90;
/** RFC 5280's bound. Clients go by the alternative name, which has none. */
const MAX_COMMON_NAME = 64;
const ALTERNATIVE_NAME = '2.5.29.17';
const HOST_NAME = /^[\w.-]{1,253}$/;

/** A server certificate for one `certifiedName`, followed by the authority's chain, in PEM. */
export async function issueHostCertificate(authority: Authority, host: string, publicKey: CryptoKey): Promise<string> {
  const type = isIP(host) === 0 ? 'dns' : 'ip';
  if (type === 'dns' && !HOST_NAME.test(host)) throw new Error('a certificate cannot hold this host name');
  const x509 = await import('./x509.ts');
  const issuer = new x509.X509Certificate(authority.chain[0]);
  // Strict clients demand this even where the authority has no identifier of its own.
  const { keyId } =
    issuer.getExtension(x509.SubjectKeyIdentifierExtension) ??
    (await x509.SubjectKeyIdentifierExtension.create(issuer.publicKey));
  const { digitalSignature, keyEncipherment } = x509.KeyUsageFlags;
  const usages = publicKey.algorithm.name === 'ECDSA' ? digitalSignature : digitalSignature | keyEncipherment;
  const certificate = await x509.X509CertificateGenerator.create({
    ...certificateTerms(HOST_CERTIFICATE_DAYS),
    ...authority.signer,
    // An authority's name constraints would take an address or a shortened name in the common name for a DNS name.
    subject: new x509.Name([
      {
        [type === 'dns' && host.length <= MAX_COMMON_NAME ? 'CN' : 'O']: [{ utf8String: host.slice(-MAX_COMMON_NAME) }],
      },
    ]),
    issuer: issuer.subjectName,
    publicKey,
    extensions: [
      new x509.BasicConstraintsExtension(false, undefined, true),
      new x509.KeyUsagesExtension(usages, true),
      new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth]),
      type === 'dns'
        ? new x509.SubjectAlternativeNameExtension([{ type, value: host }])
        : new x509.Extension(ALTERNATIVE_NAME, false, addressNames(host)),
      new x509.AuthorityKeyIdentifierExtension(keyId),
    ],
  });
  return [certificate.toString('pem'), ...authority.chain].join('\n');
}

/** The DER of a list with one iPAddress. The library gets some IPv6 forms wrong. */
function addressNames(address: string): Uint8Array<ArrayBuffer> {
  const bytes = addressBytes(address);
  return Uint8Array.of(0x30, bytes.length + 2, 0x87, bytes.length, ...bytes);
}
