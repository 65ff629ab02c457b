import type { Framing } from '../../message/framing.ts';
import type { ByteSink } from '../net/outbox.ts';

/** `headers` must come from `withFraming` or `unambiguousLines`. */
export function writeHead(sink: ByteSink, startLine: string, headers: readonly string[]): void {
  let text = `${startLine}\r\n`;
  for (const line of headers) text += `${line}\r\n`;
  sink.sendText(`${text}\r\n`);
}

/** `owned` says that nobody will change the piece. */
export function writeBodyPiece(sink: ByteSink, framing: Framing, piece: Buffer | string, owned = false): void {
  // An empty chunk would end the body.
  if (framing.kind === 'none' || piece.length === 0) return;
  if (framing.kind === 'chunked') sink.sendText(`${piece.length.toString(16)}\r\n`);
  if (typeof piece === 'string') sink.sendText(piece);
  else sink.sendBytes(piece, owned);
  if (framing.kind === 'chunked') sink.sendText('\r\n');
}

/** Only a chunked body has an end to write, and room for trailers. */
export function writeBodyEnd(sink: ByteSink, framing: Framing, trailers: readonly string[]): void {
  if (framing.kind === 'chunked') writeHead(sink, '0', trailers);
}
