import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

const digest = (bytes: Buffer): Buffer => createHash('sha256').update(bytes).digest();

/** The secret that guards the request log and the console. */
export class AdminToken {
  private readonly digest: Buffer;

  constructor(secret: string) {
    this.digest = digest(Buffer.from(secret));
  }

  /** Takes the same time however much of the secret was guessed. */
  matches(given: Buffer): boolean {
    return timingSafeEqual(digest(given), this.digest);
  }

  /** A browser never adds this header by itself, as it would a cookie, so other sites cannot forge a request. */
  authorizes({ headers }: IncomingMessage): boolean {
    const given = /^Bearer +(.+)$/i.exec(headers.authorization ?? '')?.[1];
    return given !== undefined && this.matches(Buffer.from(given, 'latin1'));
  }
}
