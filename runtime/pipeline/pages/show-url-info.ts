import { displayText } from '../../base/byte-string.ts';
import { hideCredentials, hideRulePasswords } from '../../base/secrets.ts';
import { ACTION_NAMES, type ActionName, type Actions } from '../../engine/actions/table.ts';
import type { ExplainedMatch } from '../../engine/ruleset.ts';
import { parseTarget, type Target } from '../../message/target.ts';
import { describeAction } from '../exchange/describe-actions.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { type Html, html } from '../responses/html.ts';
import { publicUrl } from '../responses/layout.ts';
import { framed, type Page } from './page.ts';
import { manualUrl } from './user-manual.ts';

const TITLE = 'Look up a URL';
const HAS_SCHEME = /^[a-z][a-z0-9+.-]*:\/\//i;

export const showUrlInfo: Page = ({ exchange, parameters }) => {
  const typed = (parameters.get('url') ?? '').replace(/^ +/, '');
  if (typed === '')
    return framed(exchange, TITLE, html`<p>See which rules apply to a URL, and why.</p>${lookUpForm('')}`);
  const target = parseTarget(HAS_SCHEME.test(typed) ? typed : `http://${typed}`);
  const content = target
    ? html`${lookUpForm(publicUrl(target))}\n${results(exchange, target)}`
    : html`${lookUpForm(hideCredentials(typed))}<p>This is not an http or https URL.</p>`;
  return framed(exchange, TITLE, content);
};

export function lookUpForm(url: string): Html {
  return html`<form action="/show-url-info"><input name="url" value="${displayText(url)}" aria-label="URL"
placeholder="https://example.com/page"><button>Look up</button></form>`;
}

/** As in Privoxy, the URL alone counts: no tagger runs, and no tag applies. */
function results({ environment: { ruleset }, enabled }: Exchange, target: Target): Html {
  const matches = ruleset.matchesFor(target);
  const { on } = ruleset.actionsFor(target);
  const hidden = target.scheme === 'https' && !on['https-inspection'] && matches.some(({ testsPath }) => testsPath);
  return html`<p>${verdict(on)}${!enabled && ' But the proxy is toggled off, so for now no rule applies.'}</p>
${hidden && html`<p>Rules that test the path only see it under +https-inspection, which is off for this URL.</p>`}
<h2>Matching rules, in order</h2>
${matches.length > 0 ? matchTable(matches) : html`<p>None.</p>`}
${finalResults(on, manualUrl(ruleset.settings))}`;
}

function verdict({ block }: Actions): Html {
  return block === undefined
    ? html`<strong>Not blocked.</strong>`
    : html`<strong>Blocked:</strong> ${displayText(block)}`;
}

function matchTable(matches: readonly ExplainedMatch[]): Html {
  const rows = matches.map(
    ({
      file,
      line,
      pattern,
      actions,
    }) => html`<tr><td class="place">${file}:${line}</td><td><code>${pattern}</code></td>
<td><code>${actions.map((action) => html`<div>${hideRulePasswords(action)}</div>`)}</code></td></tr>
`,
  );
  return html`<table><tr><th>File and line</th><th>Pattern</th><th>Actions</th></tr>\n${rows}</table>`;
}

// privoxy-regression-test reads one action a line, each after a <br>, from this heading to the first </td>.
function finalResults(actions: Actions, manual: string): Html {
  const link = (name: ActionName): Html => html`<a href="${manual}actions-file.html#${name.toUpperCase()}">${name}</a>`;
  const on = ACTION_NAMES.flatMap((name) =>
    describeAction(name, actions).map((text) => html`<br>+${link(name)}${displayText(text.slice(name.length + 1))}\n`),
  );
  const off = ACTION_NAMES.filter((name) => actions[name] === undefined).map((name) => html`<br>-${link(name)}\n`);
  return html`<h2>Final results:</h2>
<table><tr><td class="lines"><div>
${on}</div><details><summary>${off.length} actions are off</summary><div>
${off}</div></details>
</td></tr></table>`;
}
