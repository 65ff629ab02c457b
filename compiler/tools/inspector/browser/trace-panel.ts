import { hideRulePasswords } from '../../../../runtime/base/secrets.ts';
import { ACTION_NAMES, type Actions } from '../../../../runtime/engine/actions/table.ts';
import { decide, readUrl } from '../../../../runtime/engine/decide.ts';
import type { ExplainedMatch, Ruleset } from '../../../../runtime/engine/ruleset.ts';
import type { Target } from '../../../../runtime/message/target.ts';
import { describeAction } from '../../../../runtime/pipeline/exchange/describe-actions.ts';
import { cell, html } from './dom.ts';

/** A longer list of actions is cut short in the table of rules. */
const MAX_ACTIONS_SHOWN = 3;

/** A field for a URL, and the decision for it. `onTarget` is called on each change. */
export function tracePanel(ruleset: Ruleset, onTarget: (target: Target | undefined) => void): HTMLElement {
  const placeholder = 'https://ads.example.com/banner.gif';
  const input = html('input', { id: 'url', placeholder, spellcheck: 'false', autofocus: '', 'aria-label': 'URL' });
  const verdict = html('output', { id: 'verdict' });
  const outcome = html('div');

  input.addEventListener('input', () => {
    const text = input.value.trim();
    const target = targetOf(text);
    const actions = target && decide(ruleset, target);
    verdict.textContent = actions ? verdictOn(actions) : text && 'Not an http or https URL';
    verdict.className = actions ? `verdict ${actions.block === undefined ? '' : 'blocked'}` : 'muted tight';
    outcome.replaceChildren(...(actions ? [outcomeOf(target, ruleset.matchesFor(target), actions)] : []));
    onTarget(target);
  });
  const address = html('div', { class: 'address' }, input, verdict);
  return html('section', { class: 'wide' }, html('h2', {}, 'Trace a URL'), address, outcome);
}

function targetOf(text: string): Target | undefined {
  try {
    return readUrl(/^[a-z]+:\/\//i.test(text) ? text : `http://${text}`);
  } catch {
    return undefined;
  }
}

function verdictOn({ block, redirect }: Actions): string {
  if (block !== undefined) return 'Blocked';
  return redirect === undefined ? 'Not blocked' : 'Has a redirect';
}

function outcomeOf(target: Target, matches: readonly ExplainedMatch[], actions: Actions): HTMLElement {
  const chips = ACTION_NAMES.flatMap((name) =>
    describeAction(name, actions).map((text) => actionElement(text, name === 'block' ? 'chip blocked' : 'chip')),
  );
  const rules = matches.length > 0 ? html('table', { id: 'matches' }, ...matches.map(matchRow)) : remark('None.');
  const needsInspection = target.scheme === 'https' && matches.some(({ testsPath }) => testsPath);
  const caveat = needsInspection ? [remark('A rule for a path sees an https URL only under HTTPS inspection.')] : [];
  const final = chips.length > 0 ? html('div', { class: 'row', id: 'actions' }, ...chips) : remark('None.');
  return html(
    'div',
    { class: 'outcome' },
    html('div', {}, html('h3', {}, 'Matching rules, in order'), rules, ...caveat),
    html('div', {}, html('h3', {}, 'Final actions'), final),
  );
}

function matchRow({ file, line, pattern, actions }: ExplainedMatch): HTMLElement {
  const all = actions.map(hideRulePasswords);
  const shown = all.slice(0, MAX_ACTIONS_SHOWN).map((text) => actionElement(text, 'muted'));
  const rest = all.slice(MAX_ACTIONS_SHOWN);
  if (rest.length > 0) shown.push(html('code', { class: 'muted', title: rest.join('\n') }, `and ${rest.length} more`));
  return html(
    'tr',
    {},
    cell('muted tight', `${file}:${line}`),
    cell('pattern', html('code', {}, pattern)),
    cell('actions', html('div', { class: 'row' }, ...shown)),
  );
}

/** On one line. A long one is cut short, and has its whole text as a tooltip. */
function actionElement(text: string, look: string): HTMLElement {
  return html('code', { class: `action ${look}`, title: text }, text);
}

const remark = (text: string): HTMLElement => html('p', { class: 'muted' }, text);
