import type { Timer } from '../../base/timers.ts';
import type { Channel } from './channel.ts';

/** How long a peer that has been sent everything may stay silent without closing its side. */
const LINGER_SECONDS = 2;
/** How long it may go on sending. Many clients read a refusal only once their upload has ended. */
const MAX_LINGER_MS = 30_000;

/**
 * Closes a connection in stages (RFC 9112, section 9.6): closing with input unread would send a reset, which can
 * destroy the last message on its way. The owner of `timer` must destroy the channel when that expires.
 */
export function linger(channel: Channel, timer: Timer, onClosed: () => void): void {
  let deadline: number | undefined;
  const onInput = (): void => {
    if (channel.input.take(channel.input.length).length > 0) {
      deadline ??= performance.now() + MAX_LINGER_MS;
      if (performance.now() < deadline) timer.renew();
    }
    if (channel.failure !== undefined) onClosed();
  };
  channel.listener = { onInput, onProgress: () => timer.renew(), onFault: onClosed };
  if (channel.socket.writableFinished) timer.shorten(LINGER_SECONDS);
  else channel.socket.once('finish', () => timer.shorten(LINGER_SECONDS));
  channel.output.end();
  onInput();
  channel.hold(false);
}
