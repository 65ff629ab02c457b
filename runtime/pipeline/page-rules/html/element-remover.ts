import { causeOf } from '../../../base/error-cause.ts';
import type { HtmlFilter } from '../../../engine/page-rules/program.ts';
import { SelectorMatcher } from './selector-matcher.ts';
import { isPolicyMeta, Tokenizer } from './tokenizer.ts';
import { type Element, HtmlTreeBuilder } from './tree-builder.ts';

/** Without it, the text on both sides of a deleted element could join into a tag. */
const GAP = '<!---->';
/** A tree takes some 300 bytes of memory for each. */
const MAX_TOKENS = 200_000;

/**
 * Deletes what HTML filters select from a page's source. It holds back only an element that a filter may yet select, or
 * the whole page for a filter that looks further. Takes and gives byte strings.
 */
export class ElementRemover {
  /** Why the rest of the page passes unfiltered, if it does. */
  failure: string | undefined;
  private readonly tokenizer = new Tokenizer();
  private readonly matcher = new SelectorMatcher();
  private readonly tree = new HtmlTreeBuilder({
    opened: (element) => this.opened(element),
    closed: (element, endToken) => this.closed(element, endToken),
  });
  /** The source of each token. */
  private readonly sources: string[] = [];
  private sent = 0;
  /** The open elements that filters start from, outermost first. */
  private readonly candidates = new Map<Element, HtmlFilter[]>();
  private readonly endTokens = new Map<Element, number>();
  private readonly streaming: readonly HtmlFilter[];
  private readonly deferred: readonly HtmlFilter[];

  constructor(filters: readonly HtmlFilter[]) {
    this.streaming = filters.filter(({ needsDocument }) => !needsDocument);
    this.deferred = filters.filter(({ needsDocument }) => needsDocument);
  }

  write(chunk: string): string {
    if (this.failure !== undefined) return chunk;
    try {
      this.tokenizer.write(chunk);
      this.readTokens();
    } catch (error) {
      return this.giveUp(causeOf(error));
    }
    const [outermost] = this.candidates.keys();
    return this.deferred.length > 0 ? '' : this.release(outermost?.firstToken ?? this.sources.length);
  }

  end(): string {
    if (this.failure !== undefined) return '';
    try {
      this.tokenizer.end();
      this.readTokens();
      this.tree.finish();
      for (const filter of this.deferred) {
        for (const element of this.endTokens.keys())
          if (this.matcher.startsAt(filter, element)) this.run(filter, element);
      }
    } catch (error) {
      return this.giveUp(causeOf(error));
    }
    return this.release(this.sources.length) + this.tokenizer.rest;
  }

  /** Gives all that is held. */
  giveUp(reason: string): string {
    if (this.failure !== undefined) return '';
    this.failure = reason;
    return this.release(this.sources.length) + this.tokenizer.rest;
  }

  private readTokens(): void {
    for (let token = this.tokenizer.next(); token; token = this.tokenizer.next()) {
      if (this.sources.push(token.source) > MAX_TOKENS) throw new RangeError('it has too many elements');
      if (!this.tree.add(token)) this.tokenizer.leaveRawText();
    }
  }

  private release(end: number): string {
    const output = this.sources.slice(this.sent, end).join('');
    this.sent = end;
    return output;
  }

  private opened(element: Element): void {
    const filters = this.streaming.filter((filter) => this.matcher.startsAt(filter, element));
    if (filters.length > 0 && isRemovable(element)) this.candidates.set(element, filters);
  }

  private closed(element: Element, endToken: number): void {
    this.endTokens.set(element, endToken);
    for (const filter of this.candidates.get(element) ?? []) this.run(filter, element);
    this.candidates.delete(element);
  }

  private run(filter: HtmlFilter, start: Element): void {
    for (const element of this.matcher.follow(filter, start).filter(isRemovable)) {
      const first = element.firstToken ?? 0;
      if (this.sources[first] === '' || this.sources[first] === GAP) continue;
      this.sources.fill('', first, this.endTokens.get(element));
      this.sources[first] = GAP;
    }
  }
}

/** No list may take a page's own Content-Security-Policy from it. */
function isRemovable(element: Element): boolean {
  return element.firstToken !== undefined && !/^(?:html|head|body)$/.test(element.name) && !isPolicyMeta(element);
}
