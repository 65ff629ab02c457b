import type { Diagnostic } from '../../../grammar/source/diagnostic.ts';
import { toByteString } from '../../../runtime/base/byte-string.ts';
import { listGroups } from '../../../runtime/engine/rules/rule-table.ts';
import type { ProjectFile } from '../../load/load-project.ts';
import type { ListSection } from '../model.ts';
import { Cancellations } from './badfilter.ts';
import { ListResolver } from './list-resolver.ts';

/** The section for each list among `files`. */
export function resolveLists(files: readonly ProjectFile[], diagnostics: Diagnostic[]): Map<ProjectFile, ListSection> {
  const groups = listGroups(files);
  const byGroup = new Map<number | undefined, Cancellations>();
  const lists = files.flatMap((file, index) => {
    if (file.kind !== 'list') return [];
    const cancellations = byGroup.get(groups[index]) ?? new Cancellations();
    byGroup.set(groups[index], cancellations);
    return { file, cancellations, resolved: new ListResolver(file, cancellations, diagnostics).resolve() };
  });
  return new Map(
    lists.map(({ file, cancellations, resolved }) => {
      const rules = file.allows ? resolved.rules : cancellations.applyTo(resolved.rules);
      const changes = [['block', toByteString(`Listed in ${file.name}.`)]] as const;
      return [file, { kind: 'list', file, changes, rules, skipped: resolved.skipped }];
    }),
  );
}
