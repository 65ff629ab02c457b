import { displayText } from '../../../grammar/source/display-text.ts';
import type { ExplainedMatch } from '../../../runtime/engine/ruleset.ts';
import { describeRule } from '../report/deciding-rule.ts';
import type { TestFailure } from './rule-test.ts';

export function failure(message: string, rules: readonly (ExplainedMatch | undefined)[] = []): TestFailure {
  const present = [...new Set(rules)].filter((rule) => rule !== undefined);
  return { message, causes: present.map((rule) => ({ file: rule.file, line: rule.line, text: describeRule(rule) })) };
}

/** In full, unlike `quote`: the difference may lie at the very end. */
export function quoteWhole(byteString: string): string {
  return `"${displayText(byteString)}"`;
}

export function unreadableUrl(url: string): TestFailure {
  return failure(`${quoteWhole(url)} is not an http or https URL`);
}
