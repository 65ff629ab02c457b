import type { FilterLibrary } from '../../../runtime/engine/filters/library.ts';
import { type FilterKind, runsOnBodies } from '../../../runtime/engine/filters/program.ts';
import type { Target } from '../../../runtime/message/target.ts';

/** What dynamic jobs see where no URL is given. */
export const SAMPLE_URL = 'http://www.example.com/';

/**
 * Runs one filter or tagger outside a proxy, on a byte string. Those for headers get each line by itself. A tagger
 * gives its tags, and nothing where it makes none.
 */
export async function tryFilter(
  filters: FilterLibrary,
  { kind, name }: { readonly kind: FilterKind; readonly name: string },
  text: string,
  { url, path, host }: Target,
): Promise<string> {
  const variables = { url, path, host, origin: '127.0.0.1', 'listen-address': '127.0.0.1:8118' };
  const unmatched = (input: string): string => (kind.endsWith('-tagger') ? '' : input);
  if (runsOnBodies(kind)) {
    const body = await filters.filterBody(kind, [name], Buffer.from(text, 'latin1'), variables);
    return body?.toString('latin1') ?? unmatched(text);
  }
  return text.replace(/([^\r\n]+)(\r?\n)?/g, (_, line: string, lineEnd = '') => {
    const result = filters.filterLine(kind, name, line, variables) ?? unmatched(line);
    return result === '' ? '' : result + lineEnd;
  });
}
