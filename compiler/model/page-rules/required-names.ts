import { parseCss } from '../../../grammar/lists/page-rules/css-selector.ts';

/**
 * Classes and ids, as `.class` and `#id`, one of which a page must hold for the selector to match. `undefined` if it
 * can match without any.
 */
export function requiredNames(selector: string): string[] | undefined {
  if (/^[.#][\w-]+$/.test(selector)) return [selector];
  const list = parseCss(selector);
  if ('fault' in list) return undefined;
  const names: string[] = [];
  for (const parts of list) {
    const part = parts.findLast(({ type }) => type === 'class' || type === 'id');
    if (!part) return undefined;
    names.push((part.type === 'id' ? '#' : '.') + part.name);
  }
  return names;
}
