import { decodeReferences } from './references.ts';
import { attributeOf, HEAD_CONTENT, type HtmlToken, isPolicyMeta, type Tag, Tokenizer } from './tokenizer.ts';

const UTF8_BOM = '\xef\xbb\xbf';
const BLANKS = /^[\t\n\f\r ]*/;
/** How far a browser looks for `<meta charset>` before it parses. */
const PRESCAN_BYTES = 1024;
/** For all that precedes the head, and for one tag in it. */
const MAX_HELD_BYTES = 256 * 1024;

/**
 * Puts markup at the start of a page's head, ahead of all its scripts. Earlier it would cost the page its doctype or
 * the attributes of `<head>`. Takes and gives byte strings; the first must hold all of any byte-order mark.
 */
export class Injector {
  /** `failed` means that no place was found, and that the page passes as it came. */
  state: 'searching' | 'injected' | 'failed' = 'searching';
  /** The rest of the page needs no reading. */
  done = false;
  /** What an early `<meta>` declares. The markup pushes that out of the browser's sight. */
  charset: string | undefined;
  private readonly tokenizer = new Tokenizer();
  private output = '';
  private offset = 0;
  private inHead = true;
  private templates = 0;

  /** `editPolicy` is given the content of each `<meta>` that sets a Content-Security-Policy. */
  constructor(
    private readonly markup: string,
    private readonly editPolicy?: (policy: string) => string,
  ) {}

  write(chunk: string): string {
    if (this.done) return chunk;
    const hasMark = this.offset === 0 && this.output === '' && chunk.startsWith(UTF8_BOM);
    if (hasMark) this.output = UTF8_BOM;
    this.tokenizer.write(hasMark ? chunk.slice(UTF8_BOM.length) : chunk);
    this.readTokens();
    const held = this.tokenizer.rest.length + (this.state === 'searching' ? this.output.length : 0);
    this.done ||= held > MAX_HELD_BYTES;
    return this.flush();
  }

  end(): string {
    if (this.done) return '';
    this.tokenizer.end();
    this.readTokens();
    if (this.state === 'searching' && this.tokenizer.rest === '') this.inject();
    this.done = true;
    return this.flush();
  }

  private readTokens(): void {
    for (let token = this.tokenizer.next(); token; token = this.done ? undefined : this.tokenizer.next()) {
      this.offset += token.source.length;
      if (this.state === 'searching') this.search(token);
      else this.output += this.read(token);
      this.done = this.state === 'injected' && this.offset >= PRESCAN_BYTES && !(this.inHead && this.editPolicy);
    }
  }

  private flush(): string {
    if (this.state === 'searching' && !this.done) return '';
    if (this.state === 'searching') this.state = 'failed';
    const output = this.output + (this.done ? this.tokenizer.rest : '');
    this.output = '';
    return output;
  }

  private search(token: HtmlToken): void {
    const { type, source } = token;
    const name = type === 'start' ? token.name : '';
    const isPreamble = type === 'comment' || name === 'html' || name === 'head';
    const before = isPreamble ? source : type === 'text' ? (BLANKS.exec(source)?.[0] ?? '') : '';
    this.output += before;
    if (before === source && name !== 'head') return;
    this.inject();
    if (!isPreamble) this.output += this.read(token).slice(before.length);
  }

  private inject(): void {
    this.output += this.markup;
    this.state = 'injected';
  }

  /** Gives the token's source, or what takes its place. */
  private read(token: HtmlToken): string {
    const { type, source } = token;
    if (type === 'text' && this.templates === 0 && /[^\t\n\f\r ]/.test(source)) this.inHead = false;
    if (type !== 'start' && type !== 'end') return source;
    if (token.name === 'template') this.templates = Math.max(0, this.templates + (type === 'start' ? 1 : -1));
    if (type === 'end') return source;
    if (this.templates === 0 && !HEAD_CONTENT.has(token.name) && !/^(?:html|head)$/.test(token.name))
      this.inHead = false;
    if (token.name !== 'meta') return source;
    if (this.offset <= PRESCAN_BYTES) this.charset ??= declaredCharset(token);
    return this.inHead && isPolicyMeta(token) ? this.withEditedPolicy(token) : source;
  }

  private withEditedPolicy(meta: Tag): string {
    const content = attributeOf(meta, 'content');
    const policy = decodeReferences(content?.value ?? '');
    // A reference that is left over could stand for anything, so such a policy is not touched.
    const edited = /&[#\w]+;|&#/.test(policy) ? policy : (this.editPolicy?.(policy) ?? policy);
    if (!content || edited === policy) return meta.source;
    const value = edited.replace(/&/g, '&amp;').replace(/"/g, '&quot;');
    return `${meta.source.slice(0, content.start)}content="${value}"${meta.source.slice(content.end)}`;
  }
}

function declaredCharset(meta: Tag): string | undefined {
  const isPragma = attributeOf(meta, 'http-equiv')?.value.toLowerCase() === 'content-type';
  const content = isPragma ? attributeOf(meta, 'content')?.value : undefined;
  const written = attributeOf(meta, 'charset')?.value ?? /charset\s*=\s*["']?([^\s"';]+)/i.exec(content ?? '')?.[1];
  const label = /^\s*([\w.:-]{1,40})\s*$/.exec(written ?? '')?.[1];
  // In a <meta> the standard reads these labels as others.
  if (/^(?:utf-16|ucs-2|unicode(?:fffe|feff)?$|csunicode|iso-10646)/i.test(label ?? '')) return 'utf-8';
  return label?.toLowerCase() === 'x-user-defined' ? 'windows-1252' : label;
}
