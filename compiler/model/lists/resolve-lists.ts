import type { Diagnostic } from '../../../grammar/source/diagnostic.ts';
import { toByteString } from '../../../runtime/base/byte-string.ts';
import { listGroups } from '../../../runtime/engine/rules/rule-table.ts';
import type { ProjectFile } from '../../load/load-project.ts';
import { Memo } from '../memo.ts';
import type { ListSection } from '../model.ts';
import { Cancellations } from './badfilter.ts';
import { ListResolver } from './list-resolver.ts';

/** One entry for all the lists of a project, since a `$badfilter` in one acts on the others. */
const resolvedLists = new Memo<ListSection[]>();

/** The section for each list among `files`. */
export function resolveLists(files: readonly ProjectFile[], diagnostics: Diagnostic[]): Map<ProjectFile, ListSection> {
  const lists = files.filter((file) => file.kind === 'list');
  if (lists.length === 0) return new Map();
  const groups = listGroups(files);
  const inputs = files.flatMap(({ kind, ast, name, allows, includedBy }, index) =>
    kind === 'list' ? [ast, name, allows, includedBy?.ast, groups[index]] : [],
  );
  const sections = resolvedLists.get(lists[0].ast, inputs, diagnostics, (found) => resolveAll(files, found));
  return new Map(lists.map((file, index) => [file, { ...sections[index], file }]));
}

function resolveAll(files: readonly ProjectFile[], diagnostics: Diagnostic[]): ListSection[] {
  const groups = listGroups(files);
  const byGroup = new Map<number | undefined, Cancellations>();
  const lists = files.flatMap((file, index) => {
    if (file.kind !== 'list') return [];
    const cancellations = byGroup.get(groups[index]) ?? new Cancellations();
    byGroup.set(groups[index], cancellations);
    return { file, cancellations, resolved: new ListResolver(file, cancellations, diagnostics).resolve() };
  });
  return lists.map(({ file, cancellations, resolved }) => {
    const rules = file.allows ? resolved.rules : cancellations.applyTo(resolved.rules);
    const changes = [['block', toByteString(`Listed in ${file.name}.`)]] as const;
    return { kind: 'list', file, changes, rules, skipped: resolved.skipped };
  });
}
