import { constants } from 'node:crypto';
import { isIP, type Socket } from 'node:net';
import type { SecureContext, TLSSocket } from 'node:tls';
import { causeOf } from '../../base/error-cause.ts';
import { ExchangeError } from '../../message/exchange-error.ts';
import { certificateFault } from './certificate-check.ts';
import { certifiedName } from './certified-name.ts';
import { ALPN_PROTOCOLS, nodeTls } from './node-tls.ts';

/** TLS towards the servers of inspected sites. */
export class ServerTls {
  private readonly secureContext: SecureContext;

  /** Without `roots`, Node's own are trusted. */
  constructor(roots: string[] | undefined, ciphers: string | undefined) {
    // Browsers still speak to servers that lack secure renegotiation (RFC 5746).
    const secureOptions = constants.SSL_OP_LEGACY_SERVER_CONNECT;
    this.secureContext = nodeTls().createSecureContext({ ca: roots, ciphers, secureOptions });
  }

  /** Resolves only once the server has proved to be `host`, if `verify` is set. Rejects with an `ExchangeError`. */
  connect(socket: Socket, host: string, verify: boolean): Promise<TLSSocket> {
    const name = certifiedName(host);
    return new Promise((resolve, reject) => {
      const secured = nodeTls().connect({
        socket,
        servername: isIP(name) === 0 ? name : undefined,
        secureContext: this.secureContext,
        ALPNProtocols: ALPN_PROTOCOLS,
        // Node verifies the chain all the same. Judging the result here tells a bad certificate from any other failure.
        rejectUnauthorized: false,
        checkServerIdentity: (_, certificate) => (verify ? certificateFault(name, certificate) : undefined),
      });
      const fail = (cause: string) => reject(new ExchangeError('connect-failed', `TLS with ${host} failed: ${cause}`));
      secured.on('error', (error) => fail(error.reason ?? causeOf(error)));
      secured.once('close', () => fail('the connection was closed'));
      secured.once('secureConnect', () => {
        if (secured.authorized || !verify) return resolve(secured);
        // Node gives a code, such as CERT_HAS_EXPIRED, or our own message.
        const fault = String(secured.authorizationError).replace(/^[A-Z\d_]+$/, (code) =>
          code.toLowerCase().replaceAll('_', ' '),
        );
        reject(new ExchangeError('bad-certificate', `The certificate of ${host}: ${fault}`));
        secured.destroy();
      });
    });
  }
}
