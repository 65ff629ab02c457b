import { displayText } from '../../base/byte-string.ts';
import type { ActionName } from './table.ts';

/** What a section does to a multi action. With `clear` the list becomes `add`; else `remove` goes first. */
export interface ListChange {
  readonly clear: boolean;
  readonly remove: readonly string[];
  readonly add: readonly string[];
}

/** `false` switches a boolean or string action off. */
export type Change = readonly [action: ActionName, value: boolean | string | ListChange];

/** What a section does, with its aliases resolved: each action once, in the order of the action table. */
export type Changes = readonly Change[];

const descriptions = new WeakMap<Changes, readonly string[]>();

/** In the notation of an actions file, ready to be shown. All rules of a section share the result. */
export function describeChanges(changes: Changes): readonly string[] {
  const description = descriptions.get(changes) ?? describe(changes);
  descriptions.set(changes, description);
  return description;
}

function describe(changes: Changes): string[] {
  return changes.flatMap(([action, value]) => {
    const written = (sign: string, parameter: string): string => `${sign}${action}{${displayText(parameter)}}`;
    if (typeof value === 'boolean') return `${value ? '+' : '-'}${action}`;
    if (typeof value === 'string') return written('+', value);
    const removals = value.clear ? [`-${action}`] : value.remove.map((each) => written('-', each));
    return [...removals, ...value.add.map((each) => written('+', each))];
  });
}
