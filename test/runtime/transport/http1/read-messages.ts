import type { Framing } from '../../../../runtime/message/framing.ts';
import { BodyReader } from '../../../../runtime/transport/http1/body-reader.ts';
import { requestFraming, responseFraming } from '../../../../runtime/transport/http1/framing.ts';
import { createRequestReader, createResponseReader } from '../../../../runtime/transport/http1/head-reader.ts';
import { ProtocolError } from '../../../../runtime/transport/http1/protocol-error.ts';
import { ByteQueue } from '../../../../runtime/transport/net/byte-queue.ts';

interface Reading<Head> {
  /** The messages that were complete. */
  readonly messages: { head: Head; body: string; trailers: readonly string[] }[];
  fault?: string;
}

/** Feeds the pieces through one buffer that is wiped after each, as a socket's read buffer is reused. */
function readMessages<Head>(
  pieces: readonly string[],
  heads: { read(input: ByteQueue): Head | undefined },
  framingOf: (head: Head) => Framing,
): Reading<Head> {
  const reading: Reading<Head> = { messages: [] };
  const input = new ByteQueue();
  let open: { head: Head; body: string; reader: BodyReader } | undefined;

  function readAvailable(ended: boolean) {
    for (;;) {
      const head = open?.head ?? heads.read(input);
      if (head === undefined) return;
      open ??= { head, body: '', reader: new BodyReader(framingOf(head)) };
      const { reader } = open;
      for (let piece = reader.read(input); piece; piece = reader.read(input)) open.body += piece.toString('latin1');
      if (ended) reader.inputEnded();
      if (!reader.done) return;
      reading.messages.push({ head, body: open.body, trailers: reader.ending.trailers });
      open = undefined;
    }
  }

  try {
    for (const piece of pieces) {
      const bytes = Buffer.from(`${piece}\r\n\r\nstale`, 'latin1');
      input.push(bytes, piece.length);
      readAvailable(false);
      input.detach();
      bytes.fill('!');
    }
    readAvailable(true);
  } catch (error) {
    if (!(error instanceof ProtocolError)) throw error;
    reading.fault = error.message;
  }
  return reading;
}

export const readRequests = (...pieces: string[]) => readMessages(pieces, createRequestReader(), requestFraming);

export const readResponses = (...pieces: string[]) =>
  readMessages(pieces, createResponseReader(), (head) => responseFraming(head, 'GET'));

/** `text` cut at each of `cuts`, taken modulo its length. */
export function split(text: string, cuts: readonly number[]) {
  const places = [0, ...cuts.map((cut) => cut % (text.length + 1)).sort((a, b) => a - b), text.length];
  return places
    .slice(1)
    .map((place, index) => text.slice(places[index], place))
    .filter(Boolean);
}
