// TLS between clients and the proxy itself, as opposed to the inspection of their tunnels.

import { createPrivateKey, X509Certificate } from 'node:crypto';
import { promises as fs } from 'node:fs';
import type { Socket } from 'node:net';
import type { SecureContext, TLSSocket } from 'node:tls';
import { causeOf } from '../../base/error-cause.ts';
import { certificatesIn, readPem } from './authority-files.ts';
import { nodeTls } from './node-tls.ts';

/** A certificate chain and its key, in PEM. It is plain data, so that it can go to a worker. */
export interface TlsIdentity {
  readonly cert: string;
  readonly key: string;
}

/** Rejects with one line that names the file and the cause. */
export async function readTlsIdentity(certificateFile: string, keyFile: string): Promise<TlsIdentity> {
  // A file that may no longer be read must be reported, or a renewal would fail in silence.
  const read = <Value>(what: string, file: string, parse: (pem: string) => Value) =>
    readPem(what, file, parse, fs.readFile);
  const { cert, leaf } = await read('the TLS certificate', certificateFile, (pem) => {
    const chain = certificatesIn(pem);
    return { cert: chain.join('\n'), leaf: new X509Certificate(chain[0]) };
  });
  return read('the TLS key', keyFile, (key) => {
    if (key.includes('ENCRYPTED')) throw new Error('it is encrypted');
    if (!key.includes('PRIVATE KEY-----')) throw new Error('it holds no private key in PEM form');
    if (!leaf.checkPrivateKey(createPrivateKey(key))) throw new Error(`it does not belong to ${certificateFile}`);
    createListenerContext({ cert, key });
    return { cert, key };
  });
}

/** The empty `ca` keeps Node from loading its root certificates, which a server does not need. */
export function createListenerContext(identity: TlsIdentity): SecureContext {
  return nodeTls().createSecureContext({ ...identity, ca: [] });
}

/** Takes the server's part in a handshake. `done` is called once, and after a failure the socket is closed. */
export function acceptTls(
  socket: Socket,
  secureContext: SecureContext,
  done: (result: TLSSocket | Error) => void,
): void {
  const secured = new (nodeTls().TLSSocket)(socket, { isServer: true, secureContext, ALPNProtocols: ['http/1.1'] });
  secured.disableRenegotiation();
  let settled = false;
  const fail = (cause: string): void => {
    if (settled) return;
    settled = true;
    secured.destroy();
    done(new Error(`its TLS handshake failed: ${cause}`));
  };
  const onError = (error: Error & { reason?: string }): void => fail(error.reason ?? causeOf(error));
  const onEnd = (): void => fail('it was closed');
  // Until a handshake is done, Node reports the errors of a socket without a server under this name only.
  secured.on('_tlsError', onError).on('error', onError).once('end', onEnd).once('close', onEnd);
  secured.once('secure', () => {
    settled = true;
    done(secured);
  });
}
