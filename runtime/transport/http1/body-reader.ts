import { type Framing, isEmpty } from '../../message/framing.ts';
import { type Ending, PLAIN_ENDING } from '../../message/streams.ts';
import type { ByteQueue } from '../net/byte-queue.ts';
import { isFramingHeader } from './framing.ts';
import { HeaderBlockReader } from './head-reader.ts';
import { MAX_CHUNK_LINE_BYTES } from './limits.ts';
import { ProtocolError } from './protocol-error.ts';

/** Thirteen hexadecimal digits always fit a double exactly. Extensions are read past and dropped. */
const CHUNK_LINE = /^0*([0-9A-Fa-f]{1,13})[ \t]*(?:;[^\0\r]*)?$/;
const NO_PIECES: readonly Buffer[] = [];

type Place = 'data' | 'chunk-size' | 'chunk-end' | 'trailers' | 'done';

/** Reads one body, undoing its chunks, and takes no byte beyond its end. */
export class BodyReader {
  readonly framing: Framing;
  ending: Ending = PLAIN_ENDING;
  private place: Place;
  private remaining: number;
  private trailerReader: HeaderBlockReader | undefined;

  constructor(framing: Framing) {
    this.framing = framing;
    this.remaining = framing.kind === 'length' ? framing.length : Number.POSITIVE_INFINITY;
    if (isEmpty(framing)) this.place = 'done';
    else this.place = framing.kind === 'chunked' ? 'chunk-size' : 'data';
  }

  get done(): boolean {
    return this.place === 'done';
  }

  /** The next piece as a view of the input, or nothing if more input is needed or the body is done. */
  read(input: ByteQueue): Buffer | undefined {
    while (this.place !== 'done' && input.length > 0) {
      if (this.place === 'data') return this.readData(input);
      if (this.place === 'trailers') this.readTrailers(input);
      else this.readChunkLine(input);
    }
    return undefined;
  }

  /** All the pieces that have arrived. */
  readAll({ input, ended }: { readonly input: ByteQueue; readonly ended: boolean }): readonly Buffer[] {
    if (this.done) return NO_PIECES;
    const pieces: Buffer[] = [];
    for (let piece = this.read(input); piece; piece = this.read(input)) pieces.push(piece);
    if (ended) this.inputEnded();
    return pieces;
  }

  /** The sender has closed its side in good order, which ends a body without a length and cuts any other short. */
  inputEnded(): void {
    if (this.framing.kind === 'until-close') this.place = 'done';
  }

  private readData(input: ByteQueue): Buffer {
    const piece = input.take(this.remaining);
    this.remaining -= piece.length;
    if (this.remaining === 0) this.place = this.framing.kind === 'chunked' ? 'chunk-end' : 'done';
    return piece;
  }

  private readChunkLine(input: ByteQueue): void {
    const line = input.takeLine();
    if ((line?.length ?? input.openLineLength - 1) > MAX_CHUNK_LINE_BYTES) {
      throw new ProtocolError('a chunk is longer than its size says, or its size line is too long');
    }
    if (line === undefined) return;
    if (this.place === 'chunk-end') {
      if (line !== '') throw new ProtocolError('a chunk is longer than its size says');
      this.place = 'chunk-size';
      return;
    }
    const size = CHUNK_LINE.exec(line);
    if (size === null) throw new ProtocolError('a chunk does not begin with its size');
    this.remaining = Number.parseInt(size[1], 16);
    this.place = this.remaining === 0 ? 'trailers' : 'data';
  }

  private readTrailers(input: ByteQueue): void {
    this.trailerReader ??= new HeaderBlockReader();
    const lines = this.trailerReader.read(input);
    if (lines === undefined) return;
    this.ending = { trailers: lines.filter((line) => line.includes(':') && !isFramingHeader(line)) };
    this.place = 'done';
  }
}
