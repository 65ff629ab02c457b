import { createHash, X509Certificate } from 'node:crypto';

export const CHROMIUM = process.env.CHROMIUM ?? '/usr/bin/chromium';

/** The flag that makes Chromium accept every chain that holds this certificate's key. */
export function trustFlag(certificate: string | Buffer): string {
  const key = new X509Certificate(certificate).publicKey.export({ type: 'spki', format: 'der' });
  return `--ignore-certificate-errors-spki-list=${createHash('sha256').update(key).digest('base64')}`;
}
