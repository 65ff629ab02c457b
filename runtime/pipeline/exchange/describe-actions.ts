import { hideRulePasswords } from '../../base/secrets.ts';
import { ACTION_NAMES, type ActionName, type Actions } from '../../engine/actions/table.ts';

/** One action in the notation of an actions file, without passwords: an entry for each value, and none if it is off. */
export function describeAction(name: ActionName, actions: Actions): string[] {
  const value = actions[name];
  if (value === undefined) return [];
  if (value === true) return [`+${name}`];
  return [value].flat().map((parameter) => hideRulePasswords(`+${name}{${parameter.replaceAll('}', '\\}')}}`));
}

export function describeActions(actions: Actions): string[] {
  return ACTION_NAMES.flatMap((name) => describeAction(name, actions));
}
