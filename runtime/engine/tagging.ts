import { Budget } from '../base/budget.ts';
import { type Logger, SILENT_LOG } from '../base/logger.ts';
import { hideCredentials } from '../base/secrets.ts';
import type { RequestHead } from '../message/head.ts';
import type { SkippedFilter } from '../message/request-record.ts';
import { formatRequestLine } from '../message/start-line.ts';
import type { Target } from '../message/target.ts';
import type { ActionSet } from './actions/action-set.ts';
import { checkHeadBudget } from './filters/head-budget.ts';
import { REQUEST_BUDGET_MS } from './regex/budgets.ts';
import type { JobVariables } from './regex/variables.ts';
import type { Ruleset } from './ruleset.ts';

type HeaderTagger = 'client-header-tagger' | 'server-header-tagger';

const NO_NAMES: ReadonlySet<string> = new Set();

/** The part of an exchange that tagging works on. */
interface Tagged {
  readonly environment: { readonly ruleset: Ruleset; readonly log: Logger };
  actions: ActionSet;
  readonly tags: string[];
  readonly skippedFilters?: SkippedFilter[];
}

/**
 * Runs the client-header taggers on a request that no proxy received, for `explain` and `decide`. Gives the new tags in
 * the order of their making, and the actions with their sections applied. `NO-REQUEST-TAG:` is left to the caller.
 */
export function runRequestTaggers(
  ruleset: Ruleset,
  actions: ActionSet,
  target: Target,
  headers: readonly string[],
  method = 'GET',
): { readonly actions: ActionSet; readonly tags: readonly string[] } {
  const tagged: Tagged = { environment: { ruleset, log: SILENT_LOG }, actions, tags: [] };
  const head: RequestHead = { method, target: target.url, version: 'HTTP/1.1', headers };
  const variables = { url: target.url, path: target.path, host: target.host, origin: '', 'listen-address': '' };
  tagHead(tagged, 'client-header-tagger', formatRequestLine(head), headers, variables);
  return tagged;
}

export function tagHead(
  tagged: Tagged,
  kind: HeaderTagger,
  firstLine: string,
  headers: readonly string[],
  variables: JobVariables,
): void {
  const budget = new Budget(REQUEST_BUDGET_MS);
  for (let index = -1; index < headers.length; index++) {
    if (tagLine(tagged, kind, index < 0 ? firstLine : headers[index], variables, NO_NAMES)) checkHeadBudget(budget);
  }
}

/**
 * Says whether any tagger ran. A tag takes effect at once: a tagger that it switches on still sees this line, and one it
 * switches off does not.
 */
function tagLine(
  tagged: Tagged,
  kind: HeaderTagger,
  line: string,
  variables: JobVariables,
  done: ReadonlySet<string>,
): boolean {
  const { filters } = tagged.environment.ruleset;
  const enabled = tagged.actions.on[kind];
  if (enabled === undefined) return false;
  const names = filters.candidates(kind, enabled, line);
  if (names.length === 0) return false;
  for (const name of names) {
    const tag =
      done.size > 0 && done.has(name)
        ? undefined
        : filters.filterLine(kind, name, line, variables, tagged.skippedFilters);
    if (tag === undefined) continue;
    addTag(tagged, name, tag);
    if (tagged.actions.on[kind] !== enabled) {
      tagLine(tagged, kind, line, variables, new Set([...done, ...names.slice(0, names.indexOf(name) + 1)]));
      break;
    }
  }
  return true;
}

export function addTag(tagged: Tagged, tagger: string, tag: string): void {
  const { ruleset, log } = tagged.environment;
  if (tag === '' || tagged.tags.includes(tag)) return;
  if (tagged.actions.on['suppress-tag']?.includes(tag)) {
    log.tagging?.(`Tagger '${tagger}' didn't add tag '${tag}': suppressed`);
    return;
  }
  const earlier = tagged.actions;
  tagged.tags.push(tag);
  tagged.actions = ruleset.withTag(earlier, tag);
  const effect = tagged.actions === earlier ? 'No action bits update necessary.' : 'Action bits updated accordingly.';
  log.tagging?.(`Tagger '${tagger}' added tag '${hideCredentials(tag)}'. ${effect}`);
}
