import type { Socket } from 'node:net';
import type { SecureContext, TLSSocket } from 'node:tls';
import { causeOf } from '../../base/error-cause.ts';
import type { Timer } from '../../base/timers.ts';
import { ExchangeError } from '../../message/exchange-error.ts';
import type { ClientCodec, CodecOwner } from '../context.ts';
import type { Channel } from '../net/channel.ts';
import { ALPN_PROTOCOLS, nodeTls } from './node-tls.ts';

export const TLS_HANDSHAKE_RECORD = 0x16;
/** OpenSSL's words for the alerts with which a client rejects a certificate. Some send theirs unencrypted, by mistake. */
const REFUSAL = /alert (?:unknown ca|bad certificate|certificate|unsupported certificate|decrypt error)|bad record mac/;

export interface Secured {
  readonly secured: TLSSocket;
  /** The TCP socket. */
  readonly beneath: Socket;
}

/** A client's connection between its CONNECT and its first request: the proxy takes the server's part in TLS. */
export class Handshake implements ClientCodec {
  readonly idle = true;
  private readonly timer: Timer;
  private secured: TLSSocket | undefined;
  private giveUp: () => void = () => undefined;

  constructor(
    private readonly channel: Channel,
    private readonly owner: CodecOwner,
    timeoutSeconds: number,
  ) {
    this.timer = owner.timers.add(() => this.destroy());
    this.timer.set(timeoutSeconds);
  }

  /**
   * Gives the channel as it is if the client speaks no TLS, as for `ws://`, and nothing if the client leaves without a
   * word. Rejects with an `ExchangeError`.
   */
  async run(secureContext: SecureContext): Promise<Secured | Channel | undefined> {
    try {
      const first = await this.firstByte();
      const inside =
        first === TLS_HANDSHAKE_RECORD ? await this.accept(secureContext) : first !== undefined && this.channel;
      if (!inside) this.destroy();
      return inside || undefined;
    } catch (error) {
      this.destroy();
      throw error;
    } finally {
      this.owner.timers.remove(this.timer);
    }
  }

  stop(): void {
    this.destroy();
  }

  destroy(): void {
    this.giveUp();
    this.secured?.destroy();
    this.channel.destroy();
    this.owner.onClosed('no request came after the CONNECT');
  }

  private firstByte(): Promise<number | undefined> {
    const { channel } = this;
    return new Promise((resolve) => {
      const onInput = (): void => {
        if (channel.input.length > 0 || channel.exhausted) resolve(channel.input.peek()[0]);
      };
      this.giveUp = () => resolve(undefined);
      channel.listener = { onInput, onProgress: () => undefined, onFault: this.giveUp };
      onInput();
    });
  }

  private accept(secureContext: SecureContext): Promise<Secured | undefined> {
    const { channel } = this;
    if (channel.exhausted) return Promise.resolve(undefined);
    const { TLSSocket } = nodeTls();
    const secured = new TLSSocket(channel.release(), { isServer: true, secureContext, ALPNProtocols: ALPN_PROTOCOLS });
    secured.disableRenegotiation();
    this.secured = secured;
    return new Promise((resolve, reject) => {
      // A client that verifies the certificate itself, after its TLS library has done, just closes.
      const fail = (cause: string, refused: boolean): void =>
        reject(
          new ExchangeError(
            refused ? 'certificate-refused' : 'inspection-failed',
            `the client's TLS handshake failed: ${cause}`,
          ),
        );
      const onError = (error: Error & { reason?: string }): void =>
        fail(error.reason ?? causeOf(error), error.reason === undefined || REFUSAL.test(error.reason));
      const onEnd = (): void => fail('it closed the connection', true);
      this.giveUp = () => resolve(undefined);
      // Until a handshake is done, Node reports the errors of a socket without a server under this name only.
      secured.on('_tlsError', onError).on('error', onError).once('end', onEnd).once('close', onEnd);
      secured.once('secure', () => resolve({ secured, beneath: channel.tcp }));
    });
  }
}
