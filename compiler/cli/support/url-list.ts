import { buffer } from 'node:stream/consumers';
import { readPhysicalLines } from '../../../grammar/source/logical-lines.ts';
import { SourceText } from '../../../grammar/source/source-text.ts';
import { explaining } from '../../../runtime/device/failure.ts';
import { displayText } from '../../../runtime/text/byte-string.ts';
import { readBounded } from '../../inputs/read-file.ts';

const MAX_URL_LIST_BYTES = 256 * 1024 * 1024;

/** One URL a line, in any encoding; `-` is standard input. Blank lines and lines that start with `#` do not count. */
export async function readUrlList(file: string): Promise<string[]> {
  const read = (): Promise<Buffer> => (file === '-' ? buffer(process.stdin) : readBounded(file, MAX_URL_LIST_BYTES));
  const lines = readPhysicalLines(new SourceText(await explaining(`cannot read ${file}`, read), file));
  return lines.filter(({ text }) => !text.startsWith('#')).map(({ text }) => displayText(text));
}

/** People leave out the scheme, and Privoxy's show-url-info then assumes http. */
export function withScheme(url: string): string {
  return /^[^\s/:]+(?::\d+)?(?:\/|$)/.test(url) ? `http://${url}` : url;
}
