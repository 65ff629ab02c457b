import { displayText } from '../../base/byte-string.ts';
import { hideCredentials, hideRulePasswords } from '../../base/secrets.ts';
import { ACTION_NAMES, type ActionName, type Actions } from '../../engine/actions/table.ts';
import { headersFor, TYPE_NAMES } from '../../engine/described-request.ts';
import type { ExplainedMatch, Ruleset, TagPhase } from '../../engine/ruleset.ts';
import { parseTarget, parseTunnelTarget, type Target } from '../../message/target.ts';
import { describeAction } from '../exchange/describe-actions.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { type Html, html } from '../responses/html.ts';
import { urlWithoutCredentials } from '../responses/layout.ts';
import { type Page, type PageRequest, pageWithMenu } from './page.ts';
import { manualUrl } from './user-manual.ts';

const TITLE = 'Look up a URL';
const HAS_SCHEME = /^[a-z][a-z0-9+.-]*:\/\//i;
/** Each tag is tested against the rules, and a request has no use for more. */
const MAX_TAGS = 100;

/** What the query says about the request, in byte strings. The link "See why" fills in all of it. */
interface Lookup {
  readonly target: Target;
  readonly page: string | undefined;
  readonly type: string | undefined;
  readonly method: string | undefined;
  readonly clientTags: readonly string[];
  /** As in Privoxy, no tagger runs here, and tag patterns apply only if tags are given. */
  readonly tags: readonly string[] | undefined;
  readonly phases: readonly TagPhase[];
}

export const showUrlInfo: Page = ({ exchange, parameters }) => {
  const typed = (parameters.get('url') ?? '').replace(/^ +/, '');
  if (typed === '') {
    return pageWithMenu(exchange, TITLE, html`<p>See which rules apply to a URL, and why.</p>${lookUpForm('', {})}`);
  }
  const lookup = readLookup(typed, parameters);
  const content = lookup
    ? html`${lookUpForm(urlWithoutCredentials(lookup.target), lookup)}\n${results(exchange, lookup)}`
    : html`${lookUpForm(hideCredentials(typed), {})}<p>This is not an http or https URL.</p>`;
  return pageWithMenu(exchange, TITLE, content);
};

const readUrl = (typed: string): Target | undefined => parseTarget(HAS_SCHEME.test(typed) ? typed : `http://${typed}`);

function readLookup(typed: string, parameters: PageRequest['parameters']): Lookup | undefined {
  const method = parameters.get('method') || undefined;
  const target = (method?.toUpperCase() === 'CONNECT' && parseTunnelTarget(typed)) || readUrl(typed);
  const page = readUrl(parameters.get('page')?.trim() ?? '');
  const split = (name: string, separator: string) => parameters.get(name)?.split(separator, MAX_TAGS).filter(Boolean);
  return (
    target && {
      target,
      page: page && urlWithoutCredentials(page),
      type: TYPE_NAMES.find((name) => name === parameters.get('type')),
      method,
      clientTags: split('client-tags', ' ') ?? [],
      tags: split('tags', '\n'),
      phases: parameters.get('phase') === 'response' ? ['request', 'response'] : ['request'],
    }
  );
}

/** With `details`, the form also asks for the request's page and type. */
export function lookUpForm(url: string, details?: Partial<Lookup>): Html {
  const option = (name: string): Html =>
    html`<option value="${name}"${name === details?.type && html` selected`}>${spokenType(name)}</option>`;
  const more =
    details &&
    html`<div class="fields"><label>Asked for by the page<input name="page" value="${displayText(details.page ?? '')}"
placeholder="none"></label><label>Type<select name="type"><option value="">unknown</option>${TYPE_NAMES.map(option)}</select></label></div>`;
  return html`<form action="/show-url-info"><input name="url" value="${displayText(url)}" aria-label="URL"
placeholder="https://example.com/page"><button>Look up</button>${more}</form>`;
}

const spokenType = (name: string): string => name.replace(',', ' or ');

function decide(ruleset: Ruleset, lookup: Lookup): { on: Actions; matches: ExplainedMatch[] } {
  const { target, page, type, method, clientTags, tags, phases } = lookup;
  const facts = { headers: headersFor(page, type), method, clientTags };
  const matches = ruleset.matchesFor(target, facts);
  let actions = ruleset.actionsFor(target, facts);
  if (tags === undefined) return { on: actions.on, matches };
  for (const tag of tags) {
    matches.push(...ruleset.matchesForTag(tag));
    actions = ruleset.withTag(actions, tag);
  }
  for (const phase of phases) {
    matches.push(...ruleset.matchesForAbsentTags(phase, tags));
    actions = ruleset.withAbsentTags(actions, phase, tags);
  }
  return { on: actions.on, matches };
}

function results({ environment: { ruleset }, enabled }: Exchange, lookup: Lookup): Html {
  const { on, matches } = decide(ruleset, lookup);
  const { scheme } = lookup.target;
  const hidden = scheme === 'https' && !on['https-inspection'] && matches.some(({ testsPath }) => testsPath);
  return html`<p>${verdict(on)}${!enabled && ' But the proxy is toggled off, so for now no rule applies.'}</p>
${circumstances(lookup)}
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

function circumstances({ page, type, method, clientTags, tags }: Lookup): Html | false {
  const given = Object.entries({
    page,
    type: type && spokenType(type),
    method,
    'client tags': clientTags.join(', '),
    tags: tags?.join(', '),
  }).filter(([, value]) => value);
  const parts = given.map(
    ([name, value = ''], index) => html`${index > 0 && ', '}the ${name} <code>${displayText(value)}</code>`,
  );
  return parts.length > 0 && html`<p><small>This is for a request with ${parts}.</small></p>`;
}

function matchTable(matches: readonly ExplainedMatch[]): Html {
  const row = ({ file, line, pattern, actions }: ExplainedMatch): Html =>
    html`<tr><td class="place">${file}:${line}</td><td><code>${pattern}</code></td>
<td><code>${actions.map((action) => html`<div>${hideRulePasswords(action)}</div>`)}</code></td></tr>
`;
  return html`<table class="stacks"><tr><th>File and line</th><th>Pattern</th><th>Actions</th></tr>
${matches.map(row)}</table>`;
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
