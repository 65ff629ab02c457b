import type { Channel } from './channel.ts';
import type { Timer } from './timers.ts';

/** How long a peer that has been sent everything may take to close its side. */
const LINGER_SECONDS = 2;

/**
 * Closes a connection in stages (RFC 9112, section 9.6): closing with input unread would send a reset, which can
 * destroy the last response on its way. The owner of `timer` must destroy the channel when that expires.
 */
export function linger(channel: Channel, timer: Timer, onClosed: () => void): void {
  const onInput = (): void => {
    channel.input.take(channel.input.length);
    if (channel.failure !== undefined) onClosed();
  };
  channel.listener = { onInput, onProgress: () => timer.renew(), onFault: onClosed };
  if (channel.socket.writableFinished) timer.shorten(LINGER_SECONDS);
  else channel.socket.once('finish', () => timer.shorten(LINGER_SECONDS));
  channel.output.end();
  onInput();
  channel.hold(false);
}
