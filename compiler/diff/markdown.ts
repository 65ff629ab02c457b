import type { ExplainedMatch } from '../../runtime/ruleset.ts';
import { describeRule } from '../report/deciding-rule.ts';
import { counted, printable } from '../report/terminal.ts';
import type { Difference } from './diff-bundles.ts';
import type { UrlChange, UrlChanges } from './diff-urls.ts';

// With these, the text stays within the 65,536 characters of a comment on GitHub in all but odd cases.
const MOST_ENTRIES = 50;
const LONGEST_LINE = 240;

/** Markdown that also reads well in a terminal. Rule text stands only in code blocks. */
export function formatDifference({ rules, filters, settings, urls }: Difference): string {
  const signed = (sign: string) => (text: string) => [`${sign} ${text}`];
  const parts = [
    part('Rules', rules, [
      ...some(rules.removed, (rule) => [`- ${placed(rule)}`]),
      ...some(rules.added, (rule) => [`+ ${placed(rule)}`]),
      ...some(rules.changed, ({ before, after }) => [`- ${placed(before)}`, `+ ${placed(after)}`]),
      ...some(rules.moved, (rule) => [`! ${placed(rule)}, moved`]),
    ]),
    part('Filters', filters, [
      ...some(filters.removed, signed('-')),
      ...some(filters.added, signed('+')),
      ...some(filters.changed, signed('!')),
    ]),
    part('Settings', settings, [...some(settings.removed, signed('-')), ...some(settings.added, signed('+'))]),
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

function urlsPart({ compared, changed, unreadable }: UrlChanges): string {
  const skipped = unreadable.length > 0 ? ` (${counted(unreadable.length, 'line')} could not be read as a URL)` : '';
  const heading = `### URLs: ${changed.length} of ${counted(compared, 'URL')} decided differently${skipped}\n`;
  return changed.length === 0 ? heading : `${heading}\n${codeBlock(some(changed, urlLines, MOST_ENTRIES * 2))}`;
}

function urlLines({ url, changes }: UrlChange): string[] {
  const rules = changes.flatMap((change) => change.rules);
  const reasons = rules.map((rule) => `    ${rule.side === 'old' ? 'no longer' : 'now'} ${placed(rule)}`);
  return [
    `  ${url}`,
    `-   ${changes.map(({ before }) => before).join(' ')}`,
    `+   ${changes.map(({ after }) => after).join(' ')}`,
    ...new Set(reasons),
  ];
}

const placed = (rule: ExplainedMatch): string => `${rule.file}:${rule.line}  ${describeRule(rule)}`;

function some<Entry>(entries: readonly Entry[], linesOf: (entry: Entry) => string[], most = MOST_ENTRIES): string[] {
  const rest =
    entries.length > most ? [`  … and ${counted(entries.length - most, 'more', 'more')}; --json has all`] : [];
  return [...entries.slice(0, most).flatMap(linesOf), ...rest];
}

function codeBlock(lines: readonly string[]): string {
  const body = lines.map((line) => printable(shortened(line))).join('\n');
  const longestRun = (body.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 2);
  const fence = '`'.repeat(longestRun + 1);
  return `${fence}diff\n${body}\n${fence}\n`;
}

/** The middle goes, since a rule's pattern is at its end. */
function shortened(line: string): string {
  return line.length <= LONGEST_LINE ? line : `${line.slice(0, LONGEST_LINE / 2)}…${line.slice(-LONGEST_LINE / 2)}`;
}
