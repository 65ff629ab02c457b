import { hideCredentials } from '../../base/secrets.ts';
import type { ActionSet } from '../../engine/actions/action-set.ts';
import type { ActionName, Actions } from '../../engine/actions/table.ts';
import { isHeader } from '../../message/head.ts';
import { ANY_HEADER, type HeaderEdit, type HeaderEdits, type Pass } from './edit.ts';
import { type ActionStep, HANDLERS } from './handlers.ts';

interface NamedEdit {
  readonly name: string;
  readonly edit: HeaderEdit;
}

/** All the edits that one set of actions makes to one side's headers, indexed by the length of the header's name. */
interface HeaderPlan {
  readonly byNameLength: readonly (readonly NamedEdit[] | undefined)[];
  /** These come after the others, and see their result. */
  readonly forAnyHeader: readonly HeaderEdit[];
}

/** Makes the plan for a set of actions on its first use. `builtIn` gives the edits that apply whatever the actions are. */
export function headerPlans(
  step: ActionStep,
  builtIn: (actions: Actions) => HeaderEdits,
): (actions: ActionSet) => HeaderPlan {
  const plans = new WeakMap<ActionSet, HeaderPlan>();
  const names = (Object.keys(HANDLERS) as ActionName[]).filter((name) => HANDLERS[name].step === step);
  return (actions) => {
    let plan = plans.get(actions);
    if (!plan) {
      plan = makePlan([builtIn(actions.on), ...names.map((name) => editsOf(name, actions.on))]);
      plans.set(actions, plan);
    }
    return plan;
  };
}

function editsOf<Name extends ActionName>(name: Name, actions: Actions): HeaderEdits {
  const value = actions[name];
  return (value !== undefined && HANDLERS[name].edits?.(value, actions)) || {};
}

function makePlan(groups: readonly HeaderEdits[]): HeaderPlan {
  const edits = groups.flatMap((group) => Object.entries(group)).map(([name, edit]) => ({ name, edit }));
  const longest = Math.max(...edits.map(({ name }) => name.length));
  return {
    byNameLength: Array.from({ length: longest + 1 }, (_, length) => {
      const named = edits.filter(({ name }) => name.length === length && name !== ANY_HEADER);
      return named.length > 0 ? named : undefined;
    }),
    forAnyHeader: edits.filter(({ name }) => name === ANY_HEADER).map(({ edit }) => edit),
  };
}

export function applyPlan(plan: HeaderPlan, headers: readonly string[], pass: Pass): string[] {
  const log = pass.exchange.environment.log.header;
  const result: string[] = [];
  for (const line of headers) {
    const edited = editLine(plan, line, pass);
    if (edited !== undefined) result.push(edited);
    if (log) logEdit(log, line, edited);
  }
  return result;
}

function editLine({ byNameLength, forAnyHeader }: HeaderPlan, original: string, pass: Pass): string | undefined {
  let line: string | undefined = original;
  const colon = original.indexOf(':');
  const named = colon > 0 && colon < byNameLength.length ? byNameLength[colon] : undefined;
  if (named) {
    for (const { name, edit } of named) {
      if (isHeader(original, name)) line = edit(line, pass);
      if (line === undefined) return undefined;
    }
  }
  for (const edit of forAnyHeader) {
    line = edit(line, pass);
    if (line === undefined) return undefined;
  }
  return line;
}

function logEdit(log: (message: string) => void, line: string, edited: string | undefined): void {
  log(`scan: ${hideCredentials(line)}`);
  if (edited === undefined) log(`Removing: ${hideCredentials(line)}`);
  else if (edited !== line) log(`Replaced with: ${hideCredentials(edited)}`);
}
