// The HTML standard's tokenizer, as far as it decides where a tag starts and ends. It works on byte strings, which is
// right for every encoding but UTF-16, and gives each token's source back unchanged.
import { lowerAscii } from '../../../base/byte-string.ts';

export interface Attribute {
  readonly name: string;
  /** With its character references as written. */
  readonly value: string;
  /** Where it stands in its tag's source. */
  readonly start: number;
  readonly end: number;
}

export class Tag {
  private cachedAttributes: Attribute[] | undefined;

  constructor(
    readonly type: 'start' | 'end',
    readonly source: string,
    readonly name: string,
  ) {}

  /** Few tags are asked for them. */
  get attributes(): readonly Attribute[] {
    this.cachedAttributes ??= readAttributes(this.source, this.name.length + (this.type === 'end' ? 2 : 1));
    return this.cachedAttributes;
  }
}

/** `raw` is the content of a script, a style or the like. A doctype counts as a comment. */
export type HtmlToken = Tag | { readonly type: 'text' | 'raw' | 'comment'; readonly source: string };

const TAG_START = /<(\/?)([a-zA-Z][^\t\n\f\r />]*)/y;
const TAG_END = /[\t\n\f\r /]*>/y;
const ATTRIBUTE =
  /([\t\n\f\r /]*)([^\t\n\f\r />][^\t\n\f\r />=]*)(?:[\t\n\f\r ]*=[\t\n\f\r ]*(?:"([^"]*)"?|'([^']*)'?|([^\t\n\f\r >]*)))?/y;
const COMMENT_END = /--!?>/g;
const SCRIPT_MARK = /<!(?=--)|-->|<\/?script[\t\n\f\r />]/gi;
const RAW_TEXT_ENDS = new Map(
  ['style', 'title', 'textarea', 'noscript', 'iframe', 'noembed', 'noframes', 'xmp'].map((name) => [
    name,
    new RegExp(`</${name}[\\t\\n\\f\\r />]`, 'gi'),
  ]),
).set('script', SCRIPT_MARK);
/** What may turn out to be one of those marks, once more has come. */
const UNFINISHED_MARK = /(?:<[!/]?[a-z-]{0,9}|--?)$/i;
const LONGEST_MARK = 11;
/** A longer token is not read again for every chunk, which would take quadratic time. */
const EAGER_BYTES = 16 * 1024;

export class Tokenizer {
  private text = '';
  private at = 0;
  private retryAt = 0;
  private rawEnd: RegExp | undefined;
  /** In a script, `<!--` and then `<script>` make the next `</script>` part of the text. */
  private scriptEscapes: 0 | 1 | 2 = 0;
  private ended = false;

  /** The source that is not yet part of any token. */
  get rest(): string {
    return this.text.slice(this.at);
  }

  write(chunk: string): void {
    this.text = this.rest + chunk;
    this.at = 0;
  }

  end(): void {
    this.ended = true;
  }

  /** In SVG and MathML, `<title/>` and its kin start no raw text. */
  leaveRawText(): void {
    this.rawEnd = undefined;
  }

  /** The next token, or `undefined` until more has been written. */
  next(): HtmlToken | undefined {
    const available = this.text.length - this.at;
    if (available === 0 || (available < this.retryAt && !this.ended)) return undefined;
    const token = this.rawEnd ? this.rawText(this.rawEnd) : this.markup();
    this.retryAt = token || available < EAGER_BYTES ? 0 : available * 1.25;
    return token;
  }

  private take<Type>(type: Type, end: number): { type: Type; source: string } | undefined {
    if (end <= this.at) return undefined;
    const source = this.text.slice(this.at, end);
    this.at = end;
    return { type, source };
  }

  private markup(): HtmlToken | undefined {
    const { text, at } = this;
    const second = text[at + 1];
    if (text[at] === '<' && second === undefined) return undefined;
    if (text[at] !== '<' || !/[a-zA-Z!/?]/.test(second)) {
      const next = text.indexOf('<', at + 1);
      return this.take('text', next < 0 ? text.length : next);
    }
    TAG_START.lastIndex = at;
    const start = TAG_START.exec(text);
    if (start) return this.tag(start[1] ? 'end' : 'start', lowerAscii(start[2]), TAG_START.lastIndex);
    if (!text.startsWith('<!--', at) || /^-?>/.test(text.slice(at + 4, at + 6))) {
      return this.take('comment', text.indexOf('>', at) + 1);
    }
    COMMENT_END.lastIndex = at + 4;
    return COMMENT_END.test(text) ? this.take('comment', COMMENT_END.lastIndex) : undefined;
  }

  private tag(type: Tag['type'], name: string, from: number): Tag | undefined {
    const { text, at } = this;
    // Where the attributes stop, the tag either ends or is not complete yet.
    let end = from;
    for (ATTRIBUTE.lastIndex = from; ATTRIBUTE.test(text); ) end = ATTRIBUTE.lastIndex;
    TAG_END.lastIndex = end;
    if (!TAG_END.test(text)) return undefined;
    this.at = TAG_END.lastIndex;
    this.rawEnd = type === 'start' ? RAW_TEXT_ENDS.get(name) : undefined;
    this.scriptEscapes = 0;
    return new Tag(type, text.slice(at, this.at), name);
  }

  private rawText(marks: RegExp): HtmlToken | undefined {
    const { text } = this;
    let read = this.at;
    // Outside `<!--` every mark that counts starts with `<`, which `indexOf` finds much faster than a regex does.
    const first = this.scriptEscapes === 0 ? text.indexOf('<', read) : read;
    marks.lastIndex = first < 0 ? text.length : first;
    for (let mark = marks.exec(text); mark; mark = marks.exec(text)) {
      const closes = mark[0][1] === '/';
      read = marks.lastIndex;
      if (closes && this.scriptEscapes < 2) {
        this.rawEnd = undefined;
        return this.take('raw', mark.index) ?? this.markup();
      }
      if (closes) this.scriptEscapes = 1;
      else if (mark[0] === '-->') this.scriptEscapes = 0;
      else if (mark[0] === '<!') this.scriptEscapes ||= 1;
      else if (this.scriptEscapes === 1) this.scriptEscapes = 2;
    }
    const tail = text.slice(Math.max(read, text.length - LONGEST_MARK));
    return this.take('raw', text.length - (this.ended ? 0 : (UNFINISHED_MARK.exec(tail)?.[0].length ?? 0)));
  }
}

function readAttributes(source: string, from: number): Attribute[] {
  const attributes: Attribute[] = [];
  ATTRIBUTE.lastIndex = from;
  for (let found = ATTRIBUTE.exec(source); found; found = ATTRIBUTE.exec(source)) {
    const value = found[3] ?? found[4] ?? found[5] ?? '';
    attributes.push({
      name: lowerAscii(found[2]),
      value,
      start: found.index + found[1].length,
      end: ATTRIBUTE.lastIndex,
    });
  }
  return attributes;
}

export const attributeOf = (tag: Pick<Tag, 'attributes'>, name: string): Attribute | undefined =>
  tag.attributes.find((attribute) => attribute.name === name);

export function isPolicyMeta(tag: Pick<Tag, 'name' | 'attributes'>): boolean {
  return tag.name === 'meta' && attributeOf(tag, 'http-equiv')?.value.toLowerCase() === 'content-security-policy';
}

export const HEAD_CONTENT: ReadonlySet<string> = new Set(
  'base basefont bgsound link meta noframes noscript script style template title'.split(' '),
);
