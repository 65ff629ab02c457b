import { hideRulePasswords } from '../../../runtime/base/secrets.ts';
import type { ExplainedMatch } from '../../../runtime/engine/ruleset.ts';

/**
 * Of the rules that matched, the last that changes an action. Given the `value` of a multi action, it is the
 * last to add that value, to remove it, or to clear the list.
 */
export function decidingRule(
  matches: readonly ExplainedMatch[],
  action: string,
  value?: string,
): ExplainedMatch | undefined {
  const affects = (written: string): boolean => {
    if (written === 'exception') return action === 'block';
    const unsigned = written.slice(1);
    return (
      unsigned === action ||
      (value === undefined ? unsigned.startsWith(`${action}{`) : unsigned === `${action}{${value}}`)
    );
  };
  return matches.findLast(({ actions }) => actions.some(affects));
}

/** `{+block{Banner.}} ads.example.com`, without any password. */
export function describeRule({ actions, pattern }: ExplainedMatch): string {
  return `{${hideRulePasswords(actions.join(' '))}} ${pattern}`;
}
