import { toByteString } from '../../runtime/base/byte-string.ts';
import { hideRulePasswords } from '../../runtime/base/secrets.ts';
import { type Explanation, explain } from '../../runtime/engine/decide.ts';
import { headersFor } from '../../runtime/engine/described-request.ts';
import { explainTunnel } from '../../runtime/engine/explain-url.ts';
import type { Ruleset } from '../../runtime/engine/ruleset.ts';
import type { Target } from '../../runtime/message/target.ts';
import type { PreviewDecision, RequestSummary } from './api-types.ts';

/** What the rules do to a request of which the page, the type and the method may be known. */
export function explainRequest(
  ruleset: Ruleset,
  target: Target,
  { page, type, method }: Partial<RequestSummary>,
): Explanation {
  return explain(ruleset, target, { headers: headersFor(page && toByteString(page), type), method });
}

/** What would become of a URL that a browser asks for. */
export function previewDecision(ruleset: Ruleset, target: Target, request: Partial<RequestSummary>): PreviewDecision {
  const connect = explainTunnel(ruleset, target, {});
  const tunnel = connect !== undefined && !connect.actions['https-inspection'];
  const { actions, matches } = tunnel ? connect : explainRequest(ruleset, target, request);
  const enabled = Object.entries(actions).flatMap(([name, value]) =>
    value === true ? `+${name}` : [value].flat().map((each) => `+${name}{${each}}`),
  );
  return {
    block: actions.block,
    tunnel,
    actions: enabled.map(hideRulePasswords),
    matches: matches.map(({ file, line, pattern, actions }) => ({
      file,
      line,
      pattern,
      actions: actions.map(hideRulePasswords),
    })),
  };
}
