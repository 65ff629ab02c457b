import { existsSync } from 'node:fs';
import { FILTER_KINDS } from '../../../grammar/filters/ast.ts';
import { displayText, toByteString } from '../../../runtime/base/byte-string.ts';
import type { FilterLibrary } from '../../../runtime/engine/filters/library.ts';
import type { FilterKind } from '../../../runtime/engine/filters/program.ts';
import { onBudgetSpent } from '../../../runtime/engine/regex/budget-events.ts';
import { parseTarget } from '../../../runtime/message/target.ts';
import { readData } from '../../load/read-file.ts';
import { nearest } from '../../model/nearest.ts';
import { printable, wantsColor } from '../../tools/report/terminal.ts';
import { displayDiff, unifiedDiff } from '../../tools/report/unified-diff.ts';
import { SAMPLE_URL, tryFilter } from '../../tools/rule-tests/try-filter.ts';
import { CommandFailure, UsageError } from '../support/failure.ts';
import { openRules } from '../support/open-rules.ts';
import { print } from '../support/output.ts';

interface FilterFlags {
  readonly name: string[];
  readonly url?: string;
  readonly diff?: boolean;
  readonly confdir?: string;
}

export async function filterCommand(rules: string, words: string[], flags: FilterFlags): Promise<void> {
  const target = parseTarget(toByteString(flags.url ?? SAMPLE_URL));
  if (!target) throw new UsageError('--url needs an http or https URL');
  const { filters } = (await openRules(rules, flags)).ruleset;

  // In "--name a b page.html" only the last word can be a file.
  const last = words.at(-1);
  const file = last !== undefined && (existsSync(last) || !kindOf(filters, last)) ? last : undefined;
  const names = [...flags.name, ...(file === undefined ? words : words.slice(0, -1))];
  const chosen = names.map((name) => findFilter(filters, name));

  onBudgetSpent(({ what }) => process.stderr.write(`privet: ${printable(displayText(what))}\n`));
  const before = (await readData(file ?? '-')).toString('latin1');
  let after = before;
  for (const filter of chosen) after = await tryFilter(filters, filter, after, target);
  const output = flags.diff ? unifiedDiff(file ?? '-', before, after) : after;
  if (flags.diff && process.stdout.isTTY) await print(displayDiff(output, { color: wantsColor(process.stdout) }));
  else await print(Buffer.from(output, 'latin1'));
}

/** Of filters that share a name, a content filter comes first. */
function kindOf(filters: FilterLibrary, name: string): FilterKind | undefined {
  return FILTER_KINDS.find((kind) => filters.has(kind, toByteString(name)));
}

function findFilter(filters: FilterLibrary, name: string): { kind: FilterKind; name: string } {
  const kind = kindOf(filters, name);
  if (kind === 'external-filter') throw new CommandFailure(`"${name}" is an external filter: run its command yourself`);
  if (kind) return { kind, name: toByteString(name) };
  const defined = filters.list().map((filter) => displayText(filter.name));
  const near = nearest(name, defined);
  throw new CommandFailure(`there is no filter "${name}"${near ? `; did you mean "${near}"?` : ''}`);
}
