import { isRecyclable } from '../../base/buffer-pool.ts';
import { type Framing, hasTransferCoding, isEmpty, ofLength, UNTIL_CLOSE } from '../../message/framing.ts';
import type { ResponseHead } from '../../message/head.ts';
import { type Ending, PLAIN_ENDING } from '../../message/streams.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { BodyBuffer, type BufferBudget } from './body-buffer.ts';
import { BodyStage } from './body-stage.ts';
import { bufferLimit } from './buffer-limit.ts';
import { type FilterPlan, filterResponseBody, skipFilters } from './response-body.ts';

const OVER_LIMIT = 'it does not fit into buffer-limit';
const OVER_BUDGET = 'it does not fit into the memory for all bodies';
/** Node would read 2 MB from one socket before it turns to the next. */
const STEP_BYTES = 192 * 1024;

/**
 * Holds a whole body for the filters. It is held as it came, compressed or not, because one that turns out too large
 * or damaged must pass unchanged.
 */
export class FilterStage extends BodyStage {
  private held: { readonly head: ResponseHead; readonly framing: Framing } | undefined;
  /** It counts against the budget until the client has taken what it holds. */
  private buffer: BodyBuffer | undefined;
  private bytesSincePause = 0;
  private filtering = false;
  private closed = false;

  constructor(
    private readonly exchange: Exchange,
    private readonly plan: FilterPlan,
    private readonly budget: BufferBudget,
  ) {
    super();
  }

  override head(head: ResponseHead, framing: Framing): void {
    const limit = bufferLimit(this.exchange.environment);
    if (framing.kind === 'length' && framing.length > limit) this.skip(OVER_LIMIT);
    else if (hasTransferCoding(framing)) this.skip('it has a transfer coding');
    else if (!isEmpty(framing)) {
      this.held = { head, framing };
      this.buffer = new BodyBuffer(this.budget, limit, framing);
      return;
    }
    super.head(head, framing);
  }

  override data(chunk: Buffer, owned?: boolean): boolean {
    const { held, buffer } = this;
    if (held === undefined || buffer === undefined) return this.passOn(chunk, owned);
    const result = buffer.add(chunk);
    if (result === 'added') return this.wantsMoreAfter(chunk.length);
    this.skip(result === 'over-limit' ? OVER_LIMIT : OVER_BUDGET);
    this.held = undefined;
    super.head(held.head, held.framing);
    super.data(buffer.bytes, true);
    return this.passOn(chunk, owned);
  }

  override end(ending: Ending): void {
    if (this.held && this.buffer) this.filter(this.held.head, this.buffer, ending).catch((error) => this.abort(error));
    else super.end(ending);
  }

  override resume(): void {
    if (this.held === undefined) this.buffer?.release();
    super.resume();
  }

  override close(): void {
    this.closed = true;
    if (!this.filtering) this.buffer?.release();
    super.close();
  }

  private wantsMoreAfter(bytes: number): boolean {
    this.bytesSincePause += bytes;
    if (this.bytesSincePause < STEP_BYTES) return true;
    this.bytesSincePause = 0;
    setImmediate(() => this.held && this.source.resume());
    return false;
  }

  private passOn(chunk: Buffer, owned: boolean | undefined): boolean {
    const wantsMore = super.data(chunk, owned);
    if (wantsMore) this.buffer?.release();
    return wantsMore;
  }

  private async filter(head: ResponseHead, buffer: BodyBuffer, ending: Ending): Promise<void> {
    const startedAt = performance.now();
    this.filtering = true;
    const filtered = await filterResponseBody(this.exchange, this.plan, head, buffer.bytes);
    this.filtering = false;
    this.exchange.filterSeconds = (performance.now() - startedAt) / 1000;
    if (this.closed) return buffer.release();
    const fits = buffer.replaceWith(filtered.body);
    if (!fits) this.skip(OVER_BUDGET);
    // A length would make a truncated body look complete. Trailers go, since they may describe the old body.
    super.head(fits ? filtered.head : head, ending.unconfirmed ? UNTIL_CLOSE : ofLength(buffer.bytes.length));
    // A copy into the socket's own buffers costs less than new memory for every page.
    const isCopied = isRecyclable(buffer.bytes);
    super.data(buffer.bytes, !isCopied);
    if (isCopied) buffer.recycle();
    super.end(ending.unconfirmed ? ending : PLAIN_ENDING);
  }

  private skip(reason: string): void {
    const { target, environment } = this.exchange;
    environment.log.info?.(`${target.authority}${target.path} passes unfiltered: ${reason}`);
    skipFilters(this.exchange, this.plan.content, reason);
  }
}
