import { readPhysicalLines } from '../../../grammar/source/logical-lines.ts';
import { SourceText } from '../../../grammar/source/source-text.ts';
import { displayText } from '../../../runtime/base/byte-string.ts';
import { readData } from '../../load/read-file.ts';

/** One URL a line, in any encoding; `-` is standard input. Blank lines and lines that start with `#` do not count. */
export async function readUrlList(file: string): Promise<string[]> {
  const lines = readPhysicalLines(new SourceText(await readData(file), file));
  return lines.filter(({ text }) => !text.startsWith('#')).map(({ text }) => displayText(text));
}

/** People leave out the scheme, and Privoxy's show-url-info then assumes http. */
export function withScheme(url: string): string {
  return /^[^\s/:]+(?::\d+)?(?:\/|$)/.test(url) ? `http://${url}` : url;
}
