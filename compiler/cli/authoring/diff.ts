import { statSync } from 'node:fs';
import path from 'node:path';
import { diffBundles } from '../../tools/diff/diff-bundles.ts';
import { formatDifferenceAsJson } from '../../tools/diff/json.ts';
import { formatDifference } from '../../tools/diff/markdown.ts';
import { openRules } from '../support/open-rules.ts';
import { print } from '../support/output.ts';
import { readUrlList, withScheme } from '../support/url-list.ts';

interface DiffFlags {
  readonly urls?: string;
  readonly json?: boolean;
  readonly ignoreConfdir?: boolean;
}

export async function diffCommand(before: string, after: string, flags: DiffFlags): Promise<void> {
  const urls = flags.urls === undefined ? undefined : (await readUrlList(flags.urls)).map(withScheme);
  const open = (side: string) => openRules(side, { confdir: flags.ignoreConfdir ? folderOf(side) : undefined });
  const difference = diffBundles(await open(before), await open(after), urls);
  await print(flags.json ? formatDifferenceAsJson(difference) : formatDifference(difference));
}

function folderOf(input: string): string {
  return statSync(input, { throwIfNoEntry: false })?.isDirectory() ? input : path.dirname(input);
}
