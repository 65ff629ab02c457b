import type { Socket } from 'node:net';
import type { TLSSocket } from 'node:tls';
import { onEndOfInput } from '../net/end-of-input.ts';

interface WithHandle {
  readonly _handle?: { readonly reading?: boolean; readStart?(): number } | null;
}

/**
 * Calls `listener` if the peer closes the TCP connection without TLS's close_notify, as anyone on the path can. Node
 * reports both ends alike. But libuv stops reading at the end of a TCP stream, so only then can reading be started anew.
 */
export function onMissingCloseNotify(secured: TLSSocket, tcp: Socket, listener: () => void): void {
  onEndOfInput(secured, () => {
    if ((secured as WithHandle)._handle?.reading && (tcp as WithHandle)._handle?.readStart?.() === 0) listener();
  });
}
