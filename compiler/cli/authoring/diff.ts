import { diffBundles } from '../../diff/diff-bundles.ts';
import { formatDifferenceAsJson } from '../../diff/json.ts';
import { formatDifference } from '../../diff/markdown.ts';
import { openRules } from '../support/open-rules.ts';
import { print } from '../support/output.ts';
import { readUrlList, withScheme } from '../support/url-list.ts';

interface DiffFlags {
  readonly urls?: string;
  readonly json?: boolean;
}

export async function diffCommand(before: string, after: string, flags: DiffFlags): Promise<void> {
  const urls = flags.urls === undefined ? undefined : (await readUrlList(flags.urls)).map(withScheme);
  const difference = diffBundles(await openRules(before), await openRules(after), urls);
  await print(flags.json ? formatDifferenceAsJson(difference) : formatDifference(difference));
}
