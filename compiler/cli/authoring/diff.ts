import { existsSync } from 'node:fs';
import path from 'node:path';
import { withErrorContext } from '../../../runtime/base/error-context.ts';
import { withScheme } from '../../../runtime/engine/decide.ts';
import type { RequestContext } from '../../../runtime/engine/request-context.ts';
import { DISK, type FileReader } from '../../load/file-reader.ts';
import { diffBundles } from '../../tools/diff/diff-bundles.ts';
import { GitRevision } from '../../tools/diff/git-revision.ts';
import { formatDifferenceAsJson } from '../../tools/diff/json.ts';
import { formatDifference } from '../../tools/diff/markdown.ts';
import { CommandFailure, UsageError } from '../support/failure.ts';
import { type OpenedRules, openRules } from '../support/open-rules.ts';
import { print, printAll } from '../support/output.ts';
import { readContext, readUrlLine, readUrlList } from '../support/url-list.ts';

interface DiffFlags extends RequestContext {
  readonly git?: string;
  readonly urls?: string;
  readonly json?: boolean;
  readonly ignoreConfdir?: boolean;
}

/** One of the two rulesets, and where it is read. */
interface RulesetSource {
  readonly input: string;
  readonly reader: FileReader;
  readonly revision?: string;
}

export async function diffCommand(first: string, second: string | undefined, flags: DiffFlags): Promise<void> {
  if ((second === undefined) === (flags.git === undefined))
    throw new UsageError('give an old and a new ruleset, or one ruleset and --git REVISION');
  const context = readContext(flags);
  if (flags.urls === undefined && Object.keys(context).length > 0)
    throw new UsageError('--page and --type need --urls');
  const lines = flags.urls === undefined ? undefined : await readUrlList(flags.urls);
  const urls = lines?.map((line) => readUrlLine(line, context)).map((each) => ({ ...each, url: withScheme(each.url) }));

  const after = await sourceOf(second ?? first);
  const before =
    flags.git === undefined ? await sourceOf(first, after.input) : await atRevision(flags.git, after.input);
  const difference = diffBundles(await open(before, flags), await open(after, flags), urls);
  await (flags.json ? printAll(formatDifferenceAsJson(difference)) : print(formatDifference(difference)));
}

/** A file or a folder; else git's `REVISION:PATH`; else a revision of `other`. */
async function sourceOf(written: string, other?: string): Promise<RulesetSource> {
  const onDisk = { input: written, reader: DISK };
  const [, revision = written, inRepository] = /^([^:]+):(.*)$/s.exec(written) ?? [];
  const given = inRepository ?? other;
  if (existsSync(written) || given === undefined) return onDisk;
  const reader = await GitRevision.open(revision, inRepository === undefined ? given : '.').catch(() => undefined);
  if (!reader) return onDisk;
  // As in git, a path counts from the top of the work tree unless it starts with a dot.
  const fromTop = inRepository !== undefined && !/^\.\.?(?:\/|$)/.test(inRepository);
  return { input: fromTop ? path.relative('.', path.join(reader.root, given)) || '.' : given, reader, revision };
}

async function atRevision(revision: string, input: string): Promise<RulesetSource> {
  const reader = await withErrorContext(`cannot read the revision ${revision}`, () =>
    GitRevision.open(revision, input),
  );
  if (!reader) throw new CommandFailure(`${input} is in no git repository that has a revision "${revision}"`);
  return { input, reader, revision };
}

async function open({ input, reader, revision }: RulesetSource, { ignoreConfdir }: DiffFlags): Promise<OpenedRules> {
  const confdir = ignoreConfdir ? ((await reader.list(input)) ? input : path.dirname(input)) : undefined;
  return openRules(input, { confdir, reader }).catch((error: Error) => {
    throw revision === undefined
      ? error
      : new CommandFailure(`at ${revision}: ${error.message || `${input} has errors`}`);
  });
}
