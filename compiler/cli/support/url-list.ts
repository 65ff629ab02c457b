import { readPhysicalLines } from '../../../grammar/source/physical-lines.ts';
import { SourceText } from '../../../grammar/source/source-text.ts';
import { displayText } from '../../../runtime/base/byte-string.ts';
import { causeOf } from '../../../runtime/base/error-cause.ts';
import { withScheme } from '../../../runtime/engine/decide.ts';
import { isResourceType, type RequestContext, withContext } from '../../../runtime/engine/request-context.ts';
import { HTTP_SCHEME } from '../../../runtime/message/target.ts';
import { readData } from '../../load/read-file.ts';
import { UsageError } from './failure.ts';

/** One URL a line, in any encoding; `-` is standard input. Blank lines and lines that start with `#` do not count. */
export async function readUrlList(file: string): Promise<string[]> {
  const lines = [...readPhysicalLines(new SourceText(await readData(file), file))];
  return lines.filter(({ text }) => !text.startsWith('#')).map(({ text }) => displayText(text));
}

/** The `--page` and `--type` of a command. */
export function readContext({ page, type }: RequestContext): RequestContext {
  const context = { ...(page !== undefined && { page: withScheme(page) }), ...(type !== undefined && { type }) };
  try {
    withContext({}, context);
  } catch (error) {
    throw new UsageError(causeOf(error));
  }
  return context;
}

/** Reads `URL [PAGE] [TYPE]`. Where anything else follows a blank, the blank is part of the URL. */
export function readUrlLine(line: string, defaults: RequestContext): RequestContext & { url: string } {
  const [url, second = '', ...rest] = line.split(/[ \t]+/);
  if (rest.length === 0 && isResourceType(second)) return { url, ...defaults, type: second };
  if (!HTTP_SCHEME.test(second)) return { url: line, ...defaults };
  return { url, ...defaults, page: second, ...(rest.length > 0 && { type: rest.join(' ') }) };
}
