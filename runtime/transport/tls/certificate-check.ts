import { X509Certificate } from 'node:crypto';
import { isIP } from 'node:net';
import type { DetailedPeerCertificate, PeerCertificate } from 'node:tls';

const MIN_RSA_BITS = 2048;
/** Browsers go by the alternative names alone, and a wildcard must be a whole label. */
const AS_BROWSERS = { subject: 'never', partialWildcards: false } as const;

/** What a browser would hold against a chain that OpenSSL has accepted. */
export function certificateFault(name: string, peer: PeerCertificate): Error | undefined {
  const leaf = new X509Certificate(peer.raw);
  if (!(isIP(name) === 0 ? leaf.checkHost(name, AS_BROWSERS) : leaf.checkIP(name))) {
    return new Error(leaf.subjectAltName ? 'made for another name' : 'it has no subject alternative name');
  }
  const seen = new Set<PeerCertificate>();
  for (let link = peer as DetailedPeerCertificate; link && !seen.has(link); link = link.issuerCertificate) {
    seen.add(link);
    if (link.modulus !== undefined && (link.bits ?? 0) < MIN_RSA_BITS) {
      return new Error(`its chain has an RSA key of only ${link.bits} bits`);
    }
  }
  return undefined;
}
