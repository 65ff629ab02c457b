import { displayText } from '../../base/byte-string.ts';
import { HTTP_SCHEME } from '../../message/target.ts';

/** Markup that is safe to send. Only `html` makes it, so foreign text cannot get into a page as anything but text. */
class Markup {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

export type Html = Markup;
type Part = Html | string | number | false | undefined | readonly Part[];

const SPECIAL = /[&<>"]/g;
const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** A template whose values are escaped. Attributes must stand in double quotes. `false` and `undefined` give nothing. */
export function html(literals: TemplateStringsArray, ...parts: Part[]): Html {
  let text = literals[0];
  for (let index = 0; index < parts.length; index++) text += render(parts[index]) + literals[index + 1];
  return new Markup(text);
}

function render(part: Part): string {
  if (typeof part === 'string') return escaped(part);
  if (part instanceof Markup) return part.text;
  if (typeof part === 'number') return String(part);
  return part ? part.map(render).join('') : '';
}

function escaped(text: string): string {
  let result = '';
  let from = 0;
  for (SPECIAL.lastIndex = 0; SPECIAL.test(text); from = SPECIAL.lastIndex) {
    const at = SPECIAL.lastIndex - 1;
    result += text.slice(from, at) + ENTITIES[text[at]];
  }
  return from === 0 ? text : result + text.slice(from);
}

/** The UTF-8 of a page, as a byte string. */
export function bytesOf({ text }: Html): string {
  return Buffer.byteLength(text) === text.length ? text : Buffer.from(text).toString('latin1');
}

/** A link to an address from the config. One that is not a web address is only shown. */
export function linkTo(byteString: string): Html {
  const url = displayText(byteString);
  return HTTP_SCHEME.test(url) ? html`<a href="${url}">${url}</a>` : html`${url}`;
}
