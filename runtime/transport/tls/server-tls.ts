import { isIP, type Socket } from 'node:net';
import type { SecureContext, TLSSocket } from 'node:tls';
import { causeOf } from '../../base/error-cause.ts';
import { ExchangeError } from '../../message/exchange-error.ts';
import { ALPN_PROTOCOLS, nodeTls } from './node-tls.ts';

/** TLS towards the servers of inspected sites. */
export class ServerTls {
  private readonly secureContext: SecureContext;

  /** Without `roots`, Node's own are trusted. */
  constructor(roots: string[] | undefined, ciphers: string | undefined) {
    this.secureContext = nodeTls().createSecureContext({ ca: roots, ciphers });
  }

  /** Resolves only once the server has proved to be `host`, if `verify` is set. Rejects with an `ExchangeError`. */
  connect(socket: Socket, host: string, verify: boolean): Promise<TLSSocket> {
    return new Promise((resolve, reject) => {
      const secured = nodeTls().connect({
        socket,
        host,
        servername: isIP(host) === 0 ? host.replace(/\.$/, '') : undefined,
        secureContext: this.secureContext,
        ALPNProtocols: ALPN_PROTOCOLS,
        // Node verifies all the same. Judging the result here tells a bad certificate from any other failure.
        rejectUnauthorized: false,
      });
      const fail = (cause: string) => reject(new ExchangeError('connect-failed', `TLS with ${host} failed: ${cause}`));
      secured.on('error', (error) => fail(error.reason ?? causeOf(error)));
      secured.once('close', () => fail('the connection was closed'));
      secured.once('secureConnect', () => {
        if (secured.authorized || !verify) return resolve(secured);
        reject(
          new ExchangeError('bad-certificate', `The certificate of ${host}: ${describe(secured.authorizationError)}`),
        );
        secured.destroy();
      });
    });
  }
}

/** Node gives a code, such as CERT_HAS_EXPIRED. */
function describe(fault: unknown): string {
  const code = String(fault);
  return code === 'ERR_TLS_CERT_ALTNAME_INVALID' ? 'made for another name' : code.toLowerCase().replaceAll('_', ' ');
}
