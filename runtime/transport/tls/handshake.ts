import type { SecureContext, TLSSocket } from 'node:tls';
import { causeOf } from '../../base/error-cause.ts';
import type { Timer } from '../../base/timers.ts';
import { ExchangeError } from '../../message/exchange-error.ts';
import type { ClientCodec, CodecOwner } from '../context.ts';
import type { Channel, Secured } from '../net/channel.ts';
import { TLS_HANDSHAKE_RECORD } from './client-hello.ts';
import { nodeTls, protocolsOffered } from './node-tls.ts';

/** OpenSSL's words for the alerts with which a client rejects a certificate. Some send theirs unencrypted, by mistake. */
const REFUSAL = /alert (?:unknown ca|bad certificate|certificate|unsupported certificate|decrypt error)|bad record mac/;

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
  async run(secureContext: SecureContext, http2: boolean): Promise<Secured | Channel | undefined> {
    try {
      const first = await this.firstByte();
      const inside =
        first === TLS_HANDSHAKE_RECORD ? await this.accept(secureContext, http2) : first !== undefined && this.channel;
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

  private accept(secureContext: SecureContext, http2: boolean): Promise<Secured | undefined> {
    const { channel } = this;
    if (channel.exhausted) return Promise.resolve(undefined);
    const { TLSSocket } = nodeTls();
    const secured = new TLSSocket(channel.release(), {
      isServer: true,
      secureContext,
      ALPNProtocols: protocolsOffered(http2),
    });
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
      // A `tls.Server` would clear this flag, and node:http2 waits for that.
      secured.once('secure', () => {
        secured.off('end', onEnd).off('close', onEnd);
        resolve({ secured: Object.assign(secured, { secureConnecting: false }), beneath: channel.tcp });
      });
    });
  }
}
