import type { Http2Session, Http2Stream } from 'node:http2';
import type { TLSSocket } from 'node:tls';
import { nodeHttp2 } from './node-http2.ts';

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
  const handle = internal<SessionHandle>(session, 'kHandle');
  const original = handle?.ongracefulclosecomplete;
  if (handle?.setGracefulClose === undefined || original === undefined) return;
  handle.setGracefulClose();
  handle.ongracefulclosecomplete = () => {
    original();
    // The GOAWAY is written first.
    setImmediate(() => {
      if (session.closed && !hasOpenStreams(session)) (secured as WithHandle)._handle?.readStart?.();
      else if (!session.destroyed) onBreach();
    });
  };
}

/** In nghttp2's view. Node's differs while a reset or the last data of a stream is still to be sent. */
function hasOpenStreams(session: Http2Session): boolean {
  const streams = internal<{ streams?: Map<number, Http2Stream> }>(session, 'state')?.streams;
  const { NGHTTP2_STREAM_STATE_IDLE: unknown, NGHTTP2_STREAM_STATE_CLOSED: closed } = nodeHttp2().constants;
  return [...(streams?.values() ?? [])].some(({ state: { state = closed } }) => state !== unknown && state !== closed);
}

function internal<Value>(session: Http2Session, name: string): Value | undefined {
  const key = Object.getOwnPropertySymbols(session).find(({ description }) => description === name);
  return key && Reflect.get(session, key);
}
