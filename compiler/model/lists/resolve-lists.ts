import type { Diagnostic } from '../../../grammar/source/diagnostic.ts';
import { toByteString } from '../../../runtime/base/byte-string.ts';
import { listGroups } from '../../../runtime/engine/rules/rule-table.ts';
import type { ProjectFile } from '../../load/load-project.ts';
import { Memo } from '../memo.ts';
import type { ListRules, ListSection } from '../model.ts';
import { Cancellations } from './badfilter.ts';
import { ListResolver } from './list-resolver.ts';

const resolvedLists = new Memo<ListResolver>();
const rulesLeft = new Memo<ListRules>();

/** The section for each list among `files`. A list that has not changed keeps its very `rules`. */
export function resolveLists(files: readonly ProjectFile[], diagnostics: Diagnostic[]): Map<ProjectFile, ListSection> {
  const groups = listGroups(files);
  const byGroup = new Map<number | undefined, Cancellations>();
  const lists = files.flatMap((file, index) => {
    if (file.kind !== 'list') return [];
    const inputs = [file.name, file.allows, file.includedBy?.ast];
    const resolved = resolvedLists.get(file.ast, inputs, diagnostics, (found) =>
      new ListResolver(file, found).resolve(),
    );
    // A `$badfilter` in one list acts on the others of its group.
    const cancellations = byGroup.get(groups[index]) ?? new Cancellations();
    byGroup.set(groups[index], cancellations);
    for (const rule of resolved.badfilters) cancellations.add(rule);
    return { file, cancellations, resolved };
  });
  return new Map(
    lists.map(({ file, cancellations, resolved }) => {
      const rules = file.allows
        ? resolved.rules
        : rulesLeft.get(resolved, [cancellations.signature], [], () => cancellations.applyTo(resolved.rules));
      const changes = [['block', toByteString(`Listed in ${file.name}.`)]] as const;
      return [file, { kind: 'list', file, changes, rules, skipped: resolved.skipped }];
    }),
  );
}
