import type { Actions } from '../../../runtime/engine/actions/table.ts';
import { type DecisionInput, explain } from '../../../runtime/engine/decide.ts';
import {
  authorityOf,
  connectPolicyOf,
  explainPage,
  explainTunnel,
  type PageExplanation,
} from '../../../runtime/engine/explain-url.ts';
import type { ExplainedMatch, Ruleset } from '../../../runtime/engine/ruleset.ts';
import type { Target } from '../../../runtime/message/target.ts';
import { counted, type Paint, printable, shortened } from './terminal.ts';

const MAX_ACTIONS_IN_A_MATCH = 6;
const MAX_PAGE_RULES = 20;
const MAX_PART_LENGTH = 80;
const POLICY_NOTES = {
  dns: 'connect-policy dns: the lists judge the CONNECT by its host, as a DNS blocker would',
  cautious: 'connect-policy cautious: the lists block the CONNECT only if they block every request to its host',
  inspected: 'the host is inspected, so the lists judge each request, and connect-policy does not apply',
};

const OWN_NAME_NOTE =
  "    a $third-party rule spares the CONNECT to a site's own name and its www, so that the site still opens";

const isThirdPartyHostRule = ({ pattern }: ExplainedMatch): boolean =>
  /^\|\|[\w.-]+\^\$(?:third-party|3p)$/.test(pattern);

/** The rules that match a URL, and then what the proxy does with it. */
export function explanationLines(ruleset: Ruleset, target: Target, input: DecisionInput, paint: Paint): string[] {
  const whole = explain(ruleset, target, input);
  const tunnel = explainTunnel(ruleset, target, input);
  const isInspected = tunnel?.actions['https-inspection'] === true;
  const note = (text: string): string => paint('yellow', printable(text));
  const pathNote = `    the path of an https URL is only seen with HTTPS inspection, which is ${isInspected ? 'on' : 'off'} here`;

  const lines = whole.matches.flatMap((match) => [
    matchLine(match, paint),
    ...(tunnel && match.testsPath ? [note(pathNote)] : []),
  ]);
  if (whole.matches.length === 0) lines.push('  no rule matches');
  if (whole.tags.length > 0) lines.push(`  tags: ${printable(shortened(whole.tags.join(', ')))}`);
  const page = explainPage(ruleset, target, input, whole.actions);
  if (page) lines.push(...pageLines(page, tunnel !== undefined && !isInspected, paint));
  const policy = tunnel && connectPolicyOf(ruleset, tunnel);
  if (policy) lines.push(paint('dim', `  ${POLICY_NOTES[policy]}`));
  if (!tunnel || isInspected || JSON.stringify(tunnel.actions) === JSON.stringify(whole.actions)) {
    return [...lines, ...resultLines(whole.actions)];
  }
  const seen = `  without HTTPS inspection the proxy sees only ${shortened(authorityOf(target), MAX_PART_LENGTH)}, which`;
  return [
    ...lines,
    note(tunnel.matches.length > 0 ? `${seen} these rules match:` : `${seen} no rule matches`),
    ...tunnel.matches.map((match) => matchLine(match, paint)),
    ...(policy === 'dns' && tunnel.matches.length === 0 && whole.matches.some(isThirdPartyHostRule)
      ? [note(OWN_NAME_NOTE)]
      : []),
    ...resultLines(tunnel.actions),
  ];
}

function pageLines({ matches, genericHiding }: PageExplanation, needsInspection: boolean, paint: Paint): string[] {
  const condition = needsInspection ? ', only under HTTPS inspection, which is off here' : '';
  const shown = matches.slice(0, MAX_PAGE_RULES).map(({ file, line, pattern }) => {
    return `    ${paint('cyan', printable(`${shortened(file, MAX_PART_LENGTH)}:${line}`))}  ${printable(shortened(pattern, MAX_PART_LENGTH))}`;
  });
  return [
    `  as a page${condition}: ${counted(matches.length, 'page rule')} for this host, generic hiding ${genericHiding ? 'on' : 'off'}`,
    ...shown,
    ...(matches.length > shown.length ? [`    … and ${matches.length - shown.length} more; --json has all`] : []),
  ];
}

function matchLine({ file, line, pattern, actions }: ExplainedMatch, paint: Paint): string {
  const more = actions.length - MAX_ACTIONS_IN_A_MATCH;
  const shown = shortened(actions.slice(0, MAX_ACTIONS_IN_A_MATCH).join(' '), MAX_PART_LENGTH);
  const does = printable(`{${shown}${more > 0 ? ` and ${more} more` : ''}}`);
  const place = printable(`${shortened(file, MAX_PART_LENGTH)}:${line}`);
  return `  ${paint('cyan', place)}  ${printable(shortened(pattern, MAX_PART_LENGTH))}  ${paint('dim', does)}`;
}

function resultLines(actions: Actions): string[] {
  const enabled = Object.entries(actions).flatMap(([name, value]) =>
    value === true ? `+${name}` : [value].flat().map((each) => `+${name}{${each}}`),
  );
  if (enabled.length === 0) return ['  result: no action'];
  return ['  result:', ...enabled.map((each) => `    ${printable(shortened(each, 2 * MAX_PART_LENGTH))}`)];
}
