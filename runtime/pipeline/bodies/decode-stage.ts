import { ExchangeError } from '../../message/exchange-error.ts';
import { CHUNKED, type Framing, hasTransferCoding, isEmpty } from '../../message/framing.ts';
import { isHeader, type ResponseHead } from '../../message/head.ts';
import { headerTokens } from '../../message/header-lines.ts';
import type { Ending } from '../../message/streams.ts';
import { type Coding, codingOf, decode } from '../decoding/decode.ts';
import { decodeSmallGzip } from '../decoding/small-gzip.ts';
import { BodyStage } from './body-stage.ts';

const CHUNK_BYTES = 64 * 1024;
/** Input that has given no output by then is not what its header says. The largest zstd block is half of this. */
const MAX_SILENT_BYTES = 256 * 1024;

/**
 * Undoes a Content-Encoding as the body streams. The head waits for the first decoded bytes, so that a body which
 * cannot be decoded at all passes as it came. The next stage can tell by the head's Content-Encoding.
 */
export class DecodeStage extends BodyStage {
  private decoding = false;
  /** All that has come in, for as long as nothing has gone out. */
  private original: { head: ResponseHead; framing: Framing; chunks: Buffer[]; length: number } | undefined;
  private readonly input: Buffer[] = [];
  private ending: Ending | undefined;
  private paused = false;
  private wake: () => void = () => undefined;

  override head(head: ResponseHead, framing: Framing): void {
    const coding = codingOf(headerTokens(head.headers, 'content-encoding').join());
    if (coding === undefined || coding === 'unknown' || isEmpty(framing) || hasTransferCoding(framing)) {
      super.head(head, framing);
      return;
    }
    this.decoding = true;
    this.original = { head, framing, chunks: [], length: 0 };
    this.run(coding).catch((error) => this.abort(error));
  }

  override data(chunk: Buffer, owned?: boolean): boolean {
    if (!this.decoding) return super.data(chunk, owned);
    const kept = owned ? chunk : Buffer.from(chunk);
    this.input.push(kept);
    this.original?.chunks.push(kept);
    this.wake();
    return false;
  }

  override end(ending: Ending): void {
    this.ending = ending;
    if (this.decoding) this.wake();
    else super.end(ending);
  }

  override resume(): void {
    this.paused = false;
    if (this.decoding) this.wake();
    else super.resume();
  }

  override close(): void {
    super.close();
    this.decoding = false;
    this.wake();
  }

  private event(): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
    });
  }

  private async *chunks(): AsyncGenerator<Buffer> {
    while (this.decoding) {
      const chunk = this.input.shift();
      if (this.original && this.original.length > MAX_SILENT_BYTES) throw new Error('it gives no output');
      if (this.original && chunk) this.original.length += chunk.length;
      if (chunk) yield chunk;
      else if (this.ending) return;
      else await this.arrival();
    }
  }

  private arrival(): Promise<void> {
    const arrival = this.event();
    this.source.resume();
    return arrival;
  }

  /** Says whether the body came in one go, and has been passed on decoded. */
  private async passedAtOnce(): Promise<boolean> {
    await this.arrival();
    const { ending, input } = this;
    const plain = ending && decodeSmallGzip(input.length === 1 ? input[0] : Buffer.concat(input));
    if (!ending || !plain) return false;
    this.sendHead();
    super.data(plain, true);
    super.end(ending);
    return true;
  }

  private async run(coding: Coding): Promise<void> {
    if (coding === 'gzip' && (await this.passedAtOnce())) return;
    try {
      for await (const chunk of decode(coding, this.chunks(), CHUNK_BYTES)) {
        this.sendHead();
        this.paused = !super.data(chunk, true);
        while (this.paused && this.decoding) await this.event();
        if (!this.decoding) return;
      }
    } catch (error) {
      if (this.original) return this.passOriginal(this.original);
      throw new ExchangeError('bad-response', `its ${coding} cannot be decoded: ${(error as Error).message}`);
    }
    this.sendHead();
    for await (const _ of this.chunks());
    if (this.ending) super.end(this.ending);
  }

  private sendHead(): void {
    if (this.original === undefined) return;
    const { head, framing } = this.original;
    this.original = undefined;
    const headers = head.headers.filter((line) => !isHeader(line, 'content-encoding'));
    super.head({ ...head, headers }, framing.kind === 'length' ? CHUNKED : framing);
  }

  private passOriginal({ head, framing, chunks }: NonNullable<DecodeStage['original']>): void {
    this.decoding = false;
    this.original = undefined;
    super.head(head, framing);
    const wantsMore = super.data(Buffer.concat(chunks), true);
    if (this.ending) super.end(this.ending);
    else if (wantsMore) super.resume();
  }
}
