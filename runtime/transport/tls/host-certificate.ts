import { isIP } from 'node:net';
import type { Authority } from './authority-files.ts';
import { certificateTerms } from './keys.ts';

export const HOST_CERTIFICATE_DAYS = 90;
/** RFC 5280's bound. Clients go by the alternative name, which has none. */
const MAX_COMMON_NAME = 64;
const HOST_NAME = /^[\w.-]{1,253}$/;

/** A server certificate for one name or IP address, followed by the authority's chain, in PEM. */
export async function issueHostCertificate(authority: Authority, host: string, publicKey: CryptoKey): Promise<string> {
  const type = isIP(host) === 0 ? 'dns' : 'ip';
  if (type === 'dns' && !HOST_NAME.test(host)) throw new Error('a certificate cannot hold this host name');
  const x509 = await import('./x509.ts');
  const issuer = new x509.X509Certificate(authority.chain[0]);
  const issuerKeyId = issuer.getExtension(x509.SubjectKeyIdentifierExtension)?.keyId;
  const { digitalSignature, keyEncipherment } = x509.KeyUsageFlags;
  const usages = publicKey.algorithm.name === 'ECDSA' ? digitalSignature : digitalSignature | keyEncipherment;
  const certificate = await x509.X509CertificateGenerator.create({
    ...certificateTerms(HOST_CERTIFICATE_DAYS),
    ...authority.signer,
    subject: new x509.Name([{ CN: [{ utf8String: host.slice(-MAX_COMMON_NAME) }] }]),
    issuer: issuer.subjectName,
    publicKey,
    extensions: [
      new x509.BasicConstraintsExtension(false, undefined, true),
      new x509.KeyUsagesExtension(usages, true),
      new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth]),
      new x509.SubjectAlternativeNameExtension([{ type, value: host }]),
      ...(issuerKeyId ? [new x509.AuthorityKeyIdentifierExtension(issuerKeyId)] : []),
    ],
  });
  return [certificate.toString('pem'), ...authority.chain].join('\n');
}
