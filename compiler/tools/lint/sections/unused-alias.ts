import type { AliasDefinition } from '../../../../grammar/actions/ast.ts';
import { quote } from '../../../../grammar/source/diagnostic.ts';
import { lowerAscii } from '../../../../runtime/base/byte-string.ts';
import { type FileOfKind, filesOfKind } from '../../../load/load-project.ts';
import { builtInAction } from '../../../model/actions/action-names.ts';
import type { ModelLintRule } from '../rule.ts';
import { actionLists } from './actions-sections.ts';

export const unusedAlias: ModelLintRule = {
  code: 'unused-alias',
  severity: 'info',
  summary: 'An alias is never used in its file, which is the only one that can see it.',
  example: { 'user.action': '{{alias}}\nfragile = -block -filter\n' },
  *check({ project }) {
    for (const file of filesOfKind(project, 'actions')) {
      for (const { name } of unusedIn(file)) {
        const why = builtInAction(name.text) ? ': the action of that name comes first' : ' in this file';
        yield { source: file.source, range: name, message: `the alias ${quote(name.text)} is never used${why}` };
      }
    }
  },
};

function unusedIn(file: FileOfKind<'actions'>): Set<AliasDefinition> {
  const unused = new Set<AliasDefinition>();
  const inForce = new Map<string, AliasDefinition>();
  for (const list of actionLists(file)) {
    for (const { name } of list.actions) {
      const alias = builtInAction(name.text) ? undefined : inForce.get(lowerAscii(name.text));
      if (alias) unused.delete(alias);
    }
    if (list.kind !== 'AliasDefinition') continue;
    inForce.set(lowerAscii(list.name.text), list);
    unused.add(list);
  }
  return unused;
}
