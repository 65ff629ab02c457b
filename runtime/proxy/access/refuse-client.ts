import type { Socket } from 'node:net';
import type { Endpoint } from '../../base/endpoint.ts';
import type { Logger } from '../../base/logger.ts';
import type { AccessRules } from './access-rules.ts';

const GRACE_MS = 1000;
/** Bounds the refused connections that wait for their reset, so that they cannot use up the file descriptors. */
export const MAX_AWAITING_RESET = 64;

let waiting = 0;

export function mayConnect(access: AccessRules, peer: Endpoint, log: Logger): boolean {
  const admitted = access.admits(peer);
  if (!admitted) log.connect?.(`The access rules keep ${peer.host} out`);
  return admitted;
}

/**
 * Resets a new connection without sending it a byte. That waits for the client's first byte, because an earlier reset can
 * fail its `connect`, and it would then report that the proxy is down.
 */
export function resetConnection(socket: Socket, maxWaiting: number): void {
  const reset = (): void => {
    if (!socket.destroyed) socket.resetAndDestroy();
  };
  const timer = setTimeout(reset, GRACE_MS).unref();
  socket.unref().on('error', reset).once('readable', reset);
  socket.once('close', () => {
    waiting--;
    clearTimeout(timer);
  });
  if (++waiting > maxWaiting) reset();
}
