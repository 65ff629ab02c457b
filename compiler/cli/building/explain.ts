import { toByteString } from '../../../runtime/base/byte-string.ts';
import { causeOf } from '../../../runtime/base/error-cause.ts';
import { type DecisionInput, readUrl, withScheme } from '../../../runtime/engine/decide.ts';
import { explainUrl } from '../../../runtime/engine/explain-url.ts';
import { type RequestContext, withContext } from '../../../runtime/engine/request-context.ts';
import { explanationLines } from '../../tools/report/explanation.ts';
import { painter, printable, shortened, wantsColor } from '../../tools/report/terminal.ts';
import { UsageError } from '../support/failure.ts';
import { openRules } from '../support/open-rules.ts';
import { print } from '../support/output.ts';
import { readContext, readUrlLine, readUrlList } from '../support/url-list.ts';

interface ExplainFlags extends RequestContext {
  readonly urls?: string;
  readonly header?: string[];
  readonly method?: string;
  readonly tag?: string[];
  readonly clientTag?: string[];
  readonly json?: boolean;
  readonly confdir?: string;
}

export async function explainCommand(rules: string, given: string[], flags: ExplainFlags): Promise<void> {
  if (given.length === 0 && flags.urls === undefined) throw new UsageError('give a URL, or --urls FILE');
  const defaults = readContext(flags);
  const { ruleset } = await openRules(rules, flags);
  const listed = flags.urls === undefined ? [] : await readUrlList(flags.urls);
  const requests = [
    ...given.map((url) => ({ url, ...defaults })),
    ...listed.map((line) => readUrlLine(line, defaults)),
  ];
  const common: DecisionInput = {
    headers: flags.header?.map(toByteString),
    method: flags.method,
    tags: flags.tag?.map(toByteString),
    clientTags: flags.clientTag?.map(toByteString),
  };
  const paint = painter(wantsColor(process.stdout));

  function answer({ url, ...context }: RequestContext & { url: string }): string[] {
    try {
      const [target, input] = [readUrl(withScheme(url)), withContext(common, context)];
      if (flags.json) return [JSON.stringify(explainUrl(ruleset, url, input))];
      return explanationLines(ruleset, target, input, paint);
    } catch (cause) {
      process.exitCode = 1;
      const error = causeOf(cause);
      return [flags.json ? JSON.stringify({ url, error }) : `  ${paint('red', printable(error))}`];
    }
  }

  for (const [index, request] of requests.entries()) {
    const heading = flags.json ? '' : `${index > 0 ? '\n' : ''}${paint('bold', printable(shortened(request.url)))}\n`;
    await print(`${heading}${answer(request).join('\n')}\n`);
  }
}
