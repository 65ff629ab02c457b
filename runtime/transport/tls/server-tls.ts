import { constants } from 'node:crypto';
import { isIP, type Socket } from 'node:net';
import type { SecureContext, TLSSocket } from 'node:tls';
import { causeOf } from '../../base/error-cause.ts';
import { ExchangeError } from '../../message/exchange-error.ts';
import { certificateFault } from './certificate-check.ts';
import { certifiedName } from './certified-name.ts';
import { nodeTls, protocolsOffered } from './node-tls.ts';

const MAX_TLS_SESSIONS = 500;

export interface HandshakeOptions {
  readonly verify: boolean;
  readonly http2: boolean;
  /** A session is resumed only under the key that it was made under. */
  readonly sessionKey: string;
}

/** The server speaks none of the protocols that it was offered. */
export class NoCommonProtocolError extends ExchangeError {}

/** TLS towards the servers of inspected sites. */
export class ServerTls {
  private readonly secureContext: SecureContext;
  /** In the order in which they were made. */
  private readonly sessions = new Map<string, Buffer>();

  /** Without `roots`, Node's own are trusted. */
  constructor(roots: string[] | undefined, ciphers: string | undefined) {
    // Browsers still speak to servers that lack secure renegotiation (RFC 5746).
    const secureOptions = constants.SSL_OP_LEGACY_SERVER_CONNECT;
    this.secureContext = nodeTls().createSecureContext({ ca: roots, ciphers, secureOptions });
  }

  /** Resolves only once the server has proved to be `host`, if `verify` is set. Rejects with an `ExchangeError`. */
  connect(socket: Socket, host: string, { verify, http2, sessionKey }: HandshakeOptions): Promise<TLSSocket> {
    const name = certifiedName(host);
    return new Promise((resolve, reject) => {
      const secured = nodeTls().connect({
        socket,
        servername: isIP(name) === 0 ? name : undefined,
        secureContext: this.secureContext,
        ALPNProtocols: protocolsOffered(http2),
        session: this.sessions.get(sessionKey),
        // Node verifies the chain all the same. Judging the result here tells a bad certificate from any other failure.
        rejectUnauthorized: false,
        checkServerIdentity: (_, certificate) => (verify ? certificateFault(name, certificate) : undefined),
      });
      const fail = (cause: string): void => {
        const Failure = /no application protocol/.test(cause) ? NoCommonProtocolError : ExchangeError;
        this.sessions.delete(sessionKey);
        reject(new Failure('connect-failed', `TLS with ${host} failed: ${cause}`));
      };
      const onError = (error: Error & { reason?: string }): void => fail(error.reason ?? causeOf(error));
      const onClose = (): void => fail('the connection was closed');
      secured
        .on('error', () => undefined)
        .once('error', onError)
        .once('close', onClose);
      secured.once('secureConnect', () => {
        secured.off('error', onError).off('close', onClose);
        // A resumed session shows no certificate, so only those of an accepted server are kept.
        if (secured.authorized || !verify)
          return resolve(secured.on('session', (session) => this.remember(sessionKey, session)));
        // Node gives a code, such as CERT_HAS_EXPIRED, or our own message.
        const fault = String(secured.authorizationError).replace(/^[A-Z\d_]+$/, (code) =>
          code.toLowerCase().replaceAll('_', ' '),
        );
        reject(new ExchangeError('bad-certificate', `The certificate of ${host}: ${fault}`));
        secured.destroy();
      });
    });
  }

  private remember(key: string, session: Buffer): void {
    this.sessions.delete(key);
    this.sessions.set(key, session);
    const [oldest] = this.sessions.keys();
    if (this.sessions.size > MAX_TLS_SESSIONS) this.sessions.delete(oldest);
  }
}
