import type { Http2Session } from 'node:http2';
import type { TLSSocket } from 'node:tls';

export const BREACH = 'it has sent a frame that HTTP/2 does not allow';

interface SessionHandle {
  setGracefulClose?(): void;
  /** Called, after `setGracefulClose`, once nghttp2 will neither read nor write again. */
  ongracefulclosecomplete?(): void;
}

interface WithHandle {
  readonly _handle?: { readStart?(): number } | null;
}

/**
 * Calls `onBreach` when nghttp2 has answered a bad frame with GOAWAY. For most such frames Node emits nothing, and the
 * session would seem alive. Node also stops reading after the last GOAWAY, good or bad, and so would miss the peer's
 * close. On a Node that lacks this hook, the connection's timeouts end it.
 */
export function watchSessionEnd(session: Http2Session, secured: TLSSocket, onBreach: () => void): void {
  const key = Object.getOwnPropertySymbols(session).find(({ description }) => description === 'kHandle');
  const handle: SessionHandle | undefined = key && Reflect.get(session, key);
  const original = handle?.ongracefulclosecomplete;
  if (handle?.setGracefulClose === undefined || original === undefined) return;
  handle.setGracefulClose();
  handle.ongracefulclosecomplete = () => {
    original();
    // The GOAWAY is written first.
    setImmediate(() => {
      if (session.closed) (secured as WithHandle)._handle?.readStart?.();
      else if (!session.destroyed) onBreach();
    });
  };
}
