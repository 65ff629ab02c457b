import { CHUNKED, type Framing, hasTransferCoding, isEmpty } from '../../message/framing.ts';
import { findHeader, isHeader, type ResponseHead } from '../../message/head.ts';
import { headerTokens } from '../../message/header-lines.ts';
import type { Ending } from '../../message/streams.ts';
import { type BufferBudget, MAX_BUFFERED_BYTES } from '../bodies/body-buffer.ts';
import { BodyStage } from '../bodies/body-stage.ts';
import type { ElementRemover } from './html/element-remover.ts';
import type { Injector } from './html/injector.ts';

interface PageEdits {
  readonly injector: Injector | undefined;
  readonly remover: ElementRemover | undefined;
  /** How much of a page the remover may read. */
  readonly limit: number;
  readonly budget: BufferBudget;
  /** For the head of a page that is being changed. */
  editHeaders(headers: readonly string[]): readonly string[];
  skip(what: 'page rules' | 'HTML filters', reason: string): void;
}

const BOM_BYTES = 3;
/** Only a page's head is read, so a chunk is turned into text in pieces. */
const READ_BYTES = 16 * 1024;
const UTF16_START = /^(?:\xff\xfe|\xfe\xff|<\0|\0<)/;
/** These describe the bytes that the server sent. */
const OUTDATED = ['accept-ranges', 'content-digest', 'content-md5', 'digest', 'repr-digest'];

/** Streams a page through its HTML filters and injects its rules. The head waits until it is known that this can be done. */
export class PageStage extends BodyStage {
  private held: { readonly head: ResponseHead; readonly framing: Framing } | undefined;
  /** The page's first bytes, until they tell its encoding. */
  private start: string | undefined = '';
  private injector: Injector | undefined;
  private remover: ElementRemover | undefined;
  private charged = 0;

  constructor(private readonly edits: PageEdits) {
    super();
  }

  override head(head: ResponseHead, framing: Framing): void {
    const codings = headerTokens(head.headers, 'content-encoding').filter((coding) => !/^(?:identity)?$/.test(coding));
    if (codings.length > 0 || hasTransferCoding(framing) || isEmpty(framing)) {
      if (!isEmpty(framing)) this.edits.skip('page rules', 'its compression cannot be undone');
      super.head(head, framing);
    } else {
      this.held = { head, framing };
      ({ injector: this.injector, remover: this.remover } = this.edits);
    }
  }

  override data(chunk: Buffer, owned?: boolean): boolean {
    let output = '';
    let read = 0;
    for (; read < chunk.length && (this.remover || this.injector?.done === false); read += READ_BYTES) {
      output += this.rewrite(chunk.toString('latin1', read, read + READ_BYTES), false);
    }
    const wantsMore = this.send(output);
    return read < chunk.length ? super.data(chunk.subarray(read), owned) : wantsMore;
  }

  override end(ending: Ending): void {
    if (this.remover || this.injector) this.send(this.rewrite('', true));
    super.end(ending);
  }

  override close(): void {
    this.dropRemover();
    super.close();
  }

  private rewrite(chunk: string, isLast: boolean): string {
    const text = (this.start ?? '') + chunk;
    if (this.start !== undefined) {
      this.start = text.length < BOM_BYTES && !isLast ? text : undefined;
      if (this.start !== undefined) return '';
      if (UTF16_START.test(text)) return this.passUnchanged('it is in UTF-16', text);
    }
    const { injector } = this;
    const filtered = this.filter(text, isLast);
    const output = injector ? injector.write(filtered) + (isLast ? injector.end() : '') : filtered;
    if (injector?.state === 'failed' && this.held) this.edits.skip('page rules', 'its head cannot be found');
    if (injector?.state !== 'searching') this.releaseHead(injector?.state !== 'failed');
    return output;
  }

  private filter(text: string, isLast: boolean): string {
    const { remover } = this;
    const { budget, limit } = this.edits;
    if (!remover) return text;
    this.charged += text.length;
    budget.used += text.length;
    const fits = this.charged <= limit && budget.used <= Math.max(MAX_BUFFERED_BYTES, limit);
    const released = fits ? '' : remover.giveUp('it does not fit into buffer-limit, or the memory for all bodies');
    const output = released + remover.write(text) + (isLast ? remover.end() : '');
    if (remover.failure !== undefined) this.edits.skip('HTML filters', remover.failure);
    if (remover.failure !== undefined || isLast) this.dropRemover();
    return output;
  }

  private dropRemover(): void {
    this.edits.budget.used -= this.charged;
    this.charged = 0;
    this.remover = undefined;
  }

  private passUnchanged(reason: string, text: string): string {
    this.edits.skip('page rules', reason);
    this.injector = undefined;
    this.remover = undefined;
    if (this.held) super.head(this.held.head, this.held.framing);
    this.held = undefined;
    return text;
  }

  private releaseHead(isChanged: boolean): void {
    if (!this.held) return;
    const { head, framing } = this.held;
    this.held = undefined;
    const current = head.headers.filter((line) => !OUTDATED.some((name) => isHeader(line, name)));
    const headers = isChanged ? this.edits.editHeaders(withCharset(current, this.injector?.charset)) : head.headers;
    super.head({ ...head, headers }, framing.kind === 'length' ? CHUNKED : framing);
  }

  private send(text: string): boolean {
    return text === '' || super.data(Buffer.from(text, 'latin1'), true);
  }
}

function withCharset(headers: readonly string[], charset: string | undefined): readonly string[] {
  if (charset === undefined || /;\s*charset=/i.test(findHeader(headers, 'content-type') ?? '')) return headers;
  return headers.map((line) =>
    isHeader(line, 'content-type') ? `${line.replace(/; *$/, '')}; charset=${charset}` : line,
  );
}
