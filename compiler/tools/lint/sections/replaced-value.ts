import type { ActionUse } from '../../../../grammar/actions/ast.ts';
import { locate } from '../../../../grammar/source/diagnostic.ts';
import { ACTIONS, type ActionName } from '../../../../runtime/engine/actions/table.ts';
import { filesOfKind } from '../../../load/load-project.ts';
import { builtInAction } from '../../../model/actions/action-names.ts';
import type { ModelLintRule } from '../rule.ts';
import { actionLists } from './actions-sections.ts';

export const replacedValue: ModelLintRule = {
  code: 'replaced-value',
  severity: 'warning',
  summary: 'An action that holds one value is given two in the same header. Only the last counts.',
  example: { 'user.action': '{+crunch-client-header{X-A} +crunch-client-header{X-B}}\n/\n' },
  *check({ project }) {
    for (const file of filesOfKind(project, 'actions')) {
      const { source } = file;
      for (const [action, earlier, later] of actionLists(file).flatMap(({ actions }) => replacements(actions))) {
        yield {
          source,
          range: earlier,
          message: `this has no effect: ${action} holds only one value`,
          related: [{ ...locate(source, later), message: 'this one replaces it' }],
          hint: action.startsWith('crunch-') ? 'a header filter can remove any number of headers' : undefined,
        };
      }
    }
  },
};

type Replacement = [action: ActionName, earlier: ActionUse, later: ActionUse];

function replacements(uses: readonly ActionUse[]): Replacement[] {
  const latest = new Map<ActionName, ActionUse>();
  return uses.flatMap((use): Replacement[] => {
    const action = use.name.text[0] === '+' ? builtInAction(use.name.text) : undefined;
    if (action === undefined || ACTIONS[action].kind !== 'string') return [];
    const earlier = latest.get(action);
    latest.set(action, use);
    return earlier && earlier.parameter?.text !== use.parameter?.text ? [[action, earlier, use]] : [];
  });
}
