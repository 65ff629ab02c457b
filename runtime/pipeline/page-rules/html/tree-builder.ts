// The common cases of the HTML standard's tree construction: void elements, and tags that may be left out.
import { decodeReferences } from './references.ts';
import { type Attribute, HEAD_CONTENT, type HtmlToken, type Tag } from './tokenizer.ts';

export interface Element {
  readonly name: string;
  readonly attributes: readonly Attribute[];
  readonly parent: Element | undefined;
  /** Its place among its parent's `children`. */
  readonly index: number;
  readonly children: Element[];
  /** Its children and its text, in order. */
  readonly content: (Element | string)[];
  /** The number of its first token. An element whose tag was left out has none. */
  readonly firstToken: number | undefined;
}

interface TreeListener {
  opened(element: Element): void;
  /** `endToken` is the number of the first token after it. */
  closed(element: Element, endToken: number): void;
}

const set = (names: string): ReadonlySet<string> => new Set(names.split(/\s+/));

const VOID = set('area base basefont bgsound br col embed frame hr img input keygen link meta param source track wbr');
const BLOCKS = set(`address article aside blockquote center dd details dialog dir div dl dt fieldset figcaption figure
  footer form h1 h2 h3 h4 h5 h6 header hgroup hr li main menu nav ol p pre section summary table ul`);
const SCOPES = set('applet button caption marquee object table td template th');
const LISTS = set('dl menu ol table td template th ul');
const TABLE = set('table template');
const TABLE_SECTIONS = set('tbody tfoot thead');
const TABLE_PARTS = set('caption colgroup table tbody td tfoot th thead tr');
const PARAGRAPH = set('p');

/** A start tag closes the open elements of these names, up to one of the bounds. */
const IMPLIED_ENDS = new Map(
  (
    [
      ['li', 'li', LISTS],
      ['dd dt', 'dd dt', LISTS],
      ['a', 'a', SCOPES],
      ['option', 'option', SCOPES],
      ['optgroup', 'option optgroup', SCOPES],
      ['td th', 'td th', TABLE],
      ['tr', 'tr', TABLE],
      ['tbody tfoot thead', 'tbody tfoot thead caption colgroup', TABLE],
    ] as const
  ).flatMap(([tags, closed, bounds]) => tags.split(' ').map((tag) => [tag, [set(closed), bounds]] as const)),
);

/** Browsers flatten a deeper tree. */
const MAX_DEPTH = 512;

export class HtmlTreeBuilder {
  readonly document: Element = createElement('', [], undefined, undefined);
  private current = this.document;
  private depth = 0;
  private foreignDepth = 0;
  private hasBody = false;
  private tokens = 0;

  constructor(private readonly listener: TreeListener) {}

  /** Gives false for a start tag whose element has ended at once. */
  add(token: HtmlToken): boolean {
    let staysOpen = true;
    if (token.type === 'start') staysOpen = this.start(token);
    else if (token.type === 'end') this.end(token.name);
    else if (token.type === 'raw') this.current.content.push(token.source);
    else if (token.type === 'text') this.text(token.source);
    this.tokens++;
    return staysOpen;
  }

  finish(): void {
    while (this.depth > 0) this.close(this.tokens);
  }

  private text(source: string): void {
    if (!this.hasBody && this.depth <= 2 && /[^\t\n\f\r \xef\xbb\xbf]/.test(source)) this.enter('body');
    this.current.content.push(decodeReferences(source));
  }

  private start(tag: Tag): boolean {
    const { name } = tag;
    if (name === 'html' || name === 'head' || name === 'body') {
      this.enter(name, tag);
      return true;
    }
    if (!this.hasBody && this.depth <= 2) this.enter(HEAD_CONTENT.has(name) ? 'head' : 'body');
    if (BLOCKS.has(name)) this.closeNearest(PARAGRAPH, SCOPES, this.tokens);
    const implied = IMPLIED_ENDS.get(name);
    if (implied) this.closeNearest(implied[0], implied[1], this.tokens);
    const isCell = name === 'td' || name === 'th';
    if ((isCell || name === 'tr') && this.current.name === 'table') this.open('tbody');
    if (isCell && TABLE_SECTIONS.has(this.current.name)) this.open('tr');
    this.open(name, tag);
    const endsAtOnce = VOID.has(name) || (this.foreignDepth > 0 && tag.source.endsWith('/>'));
    if (endsAtOnce) this.close(this.tokens + 1);
    return !endsAtOnce;
  }

  /** Opens `html`, `head` or `body`, with whichever of them must precede it. */
  private enter(name: 'html' | 'head' | 'body', tag?: Tag): void {
    if (this.depth === 0) this.open('html', name === 'html' ? tag : undefined);
    if (name === 'html' || this.hasBody) return;
    if (this.depth === 1) this.open('head', name === 'head' ? tag : undefined);
    if (name === 'head') return;
    while (this.depth > 1) this.close(this.tokens);
    this.open('body', tag);
    this.hasBody = true;
  }

  private end(name: string): void {
    // What follows these three still belongs inside.
    if (name === 'html' || name === 'head' || name === 'body') return;
    const isTemplate = name === 'template';
    const bounds = isTemplate ? undefined : TABLE_PARTS.has(name) ? TABLE : SCOPES;
    this.closeNearest({ has: (other) => other === name }, bounds, this.tokens + 1);
  }

  private closeNearest(names: Pick<Set<string>, 'has'>, bounds: ReadonlySet<string> | undefined, end: number): void {
    let found: Element | undefined = this.current;
    while (found && !names.has(found.name)) found = bounds?.has(found.name) ? undefined : found.parent;
    if (!found) return;
    while (this.current !== found) this.close(this.tokens);
    this.close(end);
  }

  private open(name: string, tag?: Tag): void {
    if (++this.depth > MAX_DEPTH) throw new RangeError('its elements are nested too deeply');
    if (name === 'svg' || name === 'math') this.foreignDepth++;
    this.current = createElement(name, tag?.attributes ?? [], this.current, tag && this.tokens);
    this.listener.opened(this.current);
  }

  private close(endToken: number): void {
    const element = this.current;
    this.current = element.parent ?? element;
    this.depth--;
    if (element.name === 'svg' || element.name === 'math') this.foreignDepth--;
    this.listener.closed(element, endToken);
  }
}

function createElement(
  name: string,
  attributes: readonly Attribute[],
  parent: Element | undefined,
  firstToken: number | undefined,
): Element {
  const element = {
    name,
    attributes,
    parent,
    index: parent?.children.length ?? 0,
    children: [],
    content: [],
    firstToken,
  };
  parent?.children.push(element);
  parent?.content.push(element);
  return element;
}
