import type { SecureContext } from 'node:tls';
import type { Authority } from './authority-files.ts';
import { certifiedName } from './certified-name.ts';
import { HOST_CERTIFICATE_DAYS, issueHostCertificate } from './host-certificate.ts';
import { generateKeys, type KeyKind, privateKeyPem } from './keys.ts';
import { nodeTls } from './node-tls.ts';

export const MAX_CACHED_HOSTS = 500;
const RENEW_AFTER_MS = (HOST_CERTIFICATE_DAYS / 2) * 24 * 60 * 60 * 1000;

interface Cached {
  readonly context: Promise<SecureContext>;
  readonly madeAt: number;
}

/** TLS towards clients: the proxy stands in for each host, with a certificate made on demand. */
export class ClientTls {
  private readonly authority: Authority;
  private readonly keyKind: KeyKind;
  private readonly ciphers: string | undefined;
  /** In order of last use. */
  private readonly cache = new Map<string, Cached>();
  /** One pair serves all hosts: it never leaves the process, and an RSA pair takes long to make. */
  private keys: Promise<CryptoKeyPair> | undefined;

  constructor(authority: Authority, keyKind: KeyKind, ciphers: string | undefined) {
    this.authority = authority;
    this.keyKind = keyKind;
    this.ciphers = ciphers;
  }

  contextFor(host: string): Promise<SecureContext> {
    // A copy, since a string that was cut from a request would keep all of its line in memory.
    const name = structuredClone(certifiedName(host));
    let cached = this.cache.get(name);
    // The distance counts either way, since a device without a clock may start in 1970 or be set back.
    if (cached === undefined || Math.abs(Date.now() - cached.madeAt) > RENEW_AFTER_MS) {
      cached = { context: this.createContext(name), madeAt: Date.now() };
      cached.context.catch(() => this.cache.delete(name));
    }
    this.cache.delete(name);
    this.cache.set(name, cached);
    const [leastRecent] = this.cache.keys();
    if (this.cache.size > MAX_CACHED_HOSTS) this.cache.delete(leastRecent);
    return cached.context;
  }

  private async createContext(host: string): Promise<SecureContext> {
    this.keys ??= generateKeys(this.keyKind);
    const { publicKey, privateKey } = await this.keys;
    const cert = await issueHostCertificate(this.authority, host, publicKey);
    return nodeTls().createSecureContext({ cert, key: privateKeyPem(privateKey), ciphers: this.ciphers });
  }
}
