import { displayText } from '../../../../grammar/source/display-text.ts';
import { printable, shortened } from '../../report/terminal.ts';

/** A piece of a file as inline code, which cannot become a link, an image or HTML. */
export function code(byteString: string): string {
  const text = printable(shortened(displayText(byteString)));
  const ticks = '`'.repeat(Math.max(0, ...(text.match(/`+/g) ?? []).map((run) => run.length)) + 1);
  const pad = text === '' || /^`|`$/.test(text) ? ' ' : '';
  return ticks + pad + text + pad + ticks;
}

/** A user's own words, such as a filter's description, without any meaning in Markdown. */
export function prose(text: string): string {
  return printable(shortened(text, 1000)).replace(/[\\`*_[\]<>&!#|~]/g, '\\$&');
}

/** "a, b or c". */
export function listed(items: readonly string[], conjunction: string): string {
  const shown = items.length > 8 ? [...items.slice(0, 7), `${items.length - 7} more`] : items;
  return shown.length > 1 ? `${shown.slice(0, -1).join(', ')} ${conjunction} ${shown.at(-1)}` : shown.join('');
}
