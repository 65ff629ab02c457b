import { displayText } from '../../../grammar/source/display-text.ts';
import { ACTIONS, type Actions } from '../../../runtime/engine/actions/table.ts';
import { actionSetFor, explain } from '../../../runtime/engine/decide.ts';
import type { Ruleset } from '../../../runtime/engine/ruleset.ts';
import type { RequestFacts } from '../../../runtime/message/request-facts.ts';
import type { Target } from '../../../runtime/message/target.ts';
import { builtInAction } from '../../model/actions/action-names.ts';
import { decidingRule } from '../report/deciding-rule.ts';
import { failure, quoteWhole } from './failures.ts';
import type { TestFailure } from './rule-test.ts';

const EXPECTED_ACTION = /([^\s{]+)(?:\{((?:\\\}|[^}])*)\})?/g;

export function testBlock(
  ruleset: Ruleset,
  target: Target,
  request: RequestFacts,
  wanted: boolean,
): TestFailure | undefined {
  if ((actionSetFor(ruleset, target, request).on.block !== undefined) === wanted) return undefined;
  const rule = decidingRule(explain(ruleset, target, request).matches, 'block');
  if (!wanted) return failure('it is blocked', [rule]);
  return failure(rule ? 'it is let through' : 'no rule blocks it', [rule]);
}

/** `+name` must be on, with that value if one is given; `-name` must be off, or be without that value. */
export function testActions(
  ruleset: Ruleset,
  target: Target,
  request: RequestFacts,
  expected: string,
): TestFailure | undefined {
  const { on } = actionSetFor(ruleset, target, request);
  for (const [written, signedName, parameter] of expected.matchAll(EXPECTED_ACTION)) {
    const name = builtInAction(signedName);
    if (name === undefined) return failure(`${quoteWhole(signedName)} is not an action`);
    const value = parameter?.replaceAll('\\}', '}').trim() || undefined;
    if (holds(on[name], value) === signedName.startsWith('+')) continue;
    const member = ACTIONS[name].kind === 'multi' && value !== undefined ? displayText(value) : undefined;
    const rule = decidingRule(explain(ruleset, target, request).matches, name, member);
    return failure(`${quoteWhole(written)} does not hold${rule ? '' : ': no rule switches it on'}`, [rule]);
  }
  return undefined;
}

function holds(actual: Actions[keyof Actions], value: string | undefined): boolean {
  return actual !== undefined && (value === undefined || [actual].flat().includes(value));
}
