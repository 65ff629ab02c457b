import type { Changes } from '../actions/changes.ts';
import { createUrlMatcher } from '../decide/url-matcher.ts';
import { createListMatcher, type ListConditions } from '../lists/conditions.ts';
import { createTester } from '../regex/tester.ts';
import type { RuleFile } from '../ruleset.ts';
import type { Subject } from '../tree/decision-tree.ts';
import type { RootName } from '../tree/keys.ts';
import type { RuleRecord, TagUse } from './rule-record.ts';
import { spellPath } from './spell-path.ts';

export interface Section {
  readonly firstRule: number;
  readonly file: RuleFile;
  readonly changes: Changes;
  /** Lists that stand next to each other share a number. Absent in an actions file. */
  readonly listGroup: number | undefined;
}

/** A decoded rule. */
export interface Rule {
  readonly id: number;
  readonly section: Section;
  readonly record: RuleRecord;
  readonly root: RootName | TagUse;
  readonly list: ListConditions | undefined;
  readonly matches: (subject: Subject) => boolean;
}

export function createRule(id: number, section: Section, record: RuleRecord): Rule {
  const rare = record.details?.[2];
  const root = rare?.tag?.[0] ?? (record.idle && section.listGroup === undefined ? 'idle' : 'url');
  return { id, section, record, root, list: rare?.list, matches: createMatcher(record) };
}

function createMatcher({ domain, subdomains, details }: RuleRecord): Rule['matches'] {
  const rare = details?.[2];
  if (rare?.tag) {
    const matchesTag = createTester(rare.tag[1]);
    return (subject) => typeof subject === 'string' && matchesTag(subject);
  }
  const matchesUrl = createUrlMatcher({
    host: domain === undefined ? rare?.host : [domain, subdomains, false],
    hostRegex: rare?.hostRegex,
    ports: rare?.ports,
    path: details?.[1] ?? undefined,
  });
  const holds = rare?.list && createListMatcher(rare.list);
  return (subject) =>
    typeof subject !== 'string' &&
    matchesUrl(subject.target, subject.host) &&
    (holds === undefined || holds(subject.browser));
}

/** The pattern as written, as a byte string. */
export function patternOf({ record: { domain, subdomains, details }, section }: Rule): string {
  const rest = details && (details[0] ?? spellPath(details[1]));
  if (domain === undefined) return rest ?? '';
  const { format } = section.file;
  if (format === 'adblock') return `||${domain}${rest ?? '^'}`;
  return format === undefined ? `${subdomains ? '.' : ''}${domain}${rest ?? ''}` : domain;
}
