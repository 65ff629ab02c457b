import type { ExplainedMatch } from '../../../runtime/engine/ruleset.ts';
import { describeRule } from '../report/deciding-rule.ts';
import { counted, printable, shortened } from '../report/terminal.ts';
import type { Difference } from './diff-bundles.ts';
import type { UrlChange, UrlChanges } from './diff-urls.ts';

// Characters for each of the eleven lists and for the URLs. Together they fit a comment on GitHub, which takes 65,536.
const LIST_BUDGET = 3700;
const URLS_BUDGET = 20_000;
const HINT_BUDGET = 1000;
const MAX_LINE_LENGTH = 240;

/** Markdown that also reads well in a terminal. Rule text stands only in code blocks. */
export function formatDifference({
  rules,
  filters,
  settings,
  pageRules = { added: [], removed: [] },
  urls,
}: Difference): string {
  const signed = (sign: string) => (text: string) => [`${sign} ${text}`];
  const parts = [
    part('Rules', rules, [
      ...truncated(rules.removed, (rule) => [`- ${withLocation(rule)}`]),
      ...truncated(rules.added, (rule) => [`+ ${withLocation(rule)}`]),
      ...truncated(rules.changed, ({ before, after }) => [`- ${withLocation(before)}`, `+ ${withLocation(after)}`]),
      ...truncated(rules.moved, (rule) => [`! ${withLocation(rule)}, moved`]),
    ]),
    part('Page rules', pageRules, [
      ...truncated(pageRules.removed, ({ file, line, pattern }) => [`- ${file}:${line}  ${pattern}`]),
      ...truncated(pageRules.added, ({ file, line, pattern }) => [`+ ${file}:${line}  ${pattern}`]),
    ]),
    part('Filters', filters, [
      ...truncated(filters.removed, signed('-')),
      ...truncated(filters.added, signed('+')),
      ...truncated(filters.changed, signed('!')),
    ]),
    part('Settings', settings, [
      ...truncated(settings.removed, signed('-')),
      ...truncated(settings.added, signed('+')),
    ]),
  ].filter(Boolean);
  if (parts.length === 0) parts.push('No rule, filter or setting has changed.\n');
  if (urls) parts.push(urlsPart(urls));
  return parts.join('\n');
}

function part(title: string, lists: object, lines: readonly string[]): string {
  if (lines.length === 0) return '';
  const counts = Object.entries(lists).flatMap(([what, { length }]) => (length > 0 ? counted(length, what, what) : []));
  return `### ${title}: ${counts.join(', ')}\n\n${codeBlock(lines)}`;
}

function urlsPart({ compared, changed, unreadable, dependOnContext = [] }: UrlChanges): string {
  const skipped = unreadable.length > 0 ? ` (${counted(unreadable.length, 'line')} could not be read as a URL)` : '';
  const heading = `### URLs: ${changed.length} of ${counted(compared, 'URL')} decided differently${skipped}\n`;
  const parts = changed.length === 0 ? [heading] : [heading, codeBlock(truncated(changed, urlLines, URLS_BUDGET))];
  if (dependOnContext.length > 0) {
    parts.push(
      `For ${counted(dependOnContext.length, changed.length > 0 ? 'more URL' : 'URL')} the change depends on the referring page or the type. ` +
        'Give those after the URL, or with `--page` and `--type`.\n',
      codeBlock(truncated(dependOnContext, (url) => [`  ${url}`], HINT_BUDGET)),
    );
  }
  return parts.join('\n');
}

function urlLines({ url, page, type, changes }: UrlChange): string[] {
  const rules = changes.flatMap((change) => change.rules);
  const reasons = rules.map((rule) => `    ${rule.side === 'old' ? 'no longer' : 'now'} ${withLocation(rule)}`);
  return [
    `  ${[url, page, type].filter(Boolean).join(' ')}`,
    `-   ${changes.map(({ before }) => before).join(' ')}`,
    `+   ${changes.map(({ after }) => after).join(' ')}`,
    ...new Set(reasons),
  ];
}

const withLocation = (rule: ExplainedMatch): string => `${rule.file}:${rule.line}  ${describeRule(rule)}`;

/** The lines of as many entries as there is room for, and a count of the rest. */
function truncated<Entry>(
  entries: readonly Entry[],
  linesOf: (entry: Entry) => string[],
  budget = LIST_BUDGET,
): string[] {
  const shown: string[] = [];
  let used = 0;
  for (const [index, entry] of entries.entries()) {
    const lines = linesOf(entry).map((line) => shortened(line, MAX_LINE_LENGTH));
    used += lines.join('\n').length + 1;
    if (used > budget) return [...shown, `  … and ${counted(entries.length - index, 'more', 'more')}; --json has all`];
    shown.push(...lines);
  }
  return shown;
}

function codeBlock(lines: readonly string[]): string {
  const body = lines.map(printable).join('\n');
  const longestRun = (body.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 2);
  const fence = '`'.repeat(longestRun + 1);
  return `${fence}diff\n${body}\n${fence}\n`;
}
