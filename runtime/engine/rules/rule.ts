import type { Match } from '../../message/match.ts';
import type { Changes } from '../actions/changes.ts';
import type { RuleFile } from '../format/format.ts';
import type { RootName } from '../format/keys.ts';
import { type ListConditions, rootsOf } from '../lists/conditions.ts';
import { ListMatcher } from '../lists/list-matcher.ts';
import { isWithin } from '../patterns/host-matcher.ts';
import { createUrlMatcher } from '../patterns/url-matcher.ts';
import { createTester } from '../regex/tester.ts';
import type { LookupSubject } from './decision-tree.ts';
import type { RareDetails, RuleRecord, TagUse } from './rule-record.ts';
import { spellListRule } from './spell-list-rule.ts';
import { spellPath } from './spell-path.ts';

export interface RuleSection {
  readonly file: RuleFile;
  readonly changes: Changes;
  /** Lists that stand next to each other share a number. Absent in an actions file. */
  readonly listGroup: number | undefined;
}

/**
 * A decoded rule. The common conditions are fields of the rule itself, since in a busy proxy each further object is
 * likely to be a CPU cache miss.
 */
export class Rule {
  readonly id: number;
  readonly section: RuleSection;
  readonly record: RuleRecord;
  readonly roots: readonly (RootName | TagUse)[];
  readonly list: ListConditions | undefined;
  /** Kept by `RuleTable.locate`. */
  place: Match | undefined;
  /** Kept by `RuleTable.ifMatching`, so that one lookup tests a rule once. */
  lastLookup = 0;
  private readonly domain: string | undefined;
  private readonly subdomains: boolean;
  private readonly matchesPath: ((path: string) => boolean) | undefined;
  private readonly listMatcher: ListMatcher | undefined;
  private readonly matchesRest: ((subject: LookupSubject) => boolean) | undefined;

  constructor(id: number, section: RuleSection, record: RuleRecord) {
    const path = record.details?.[1];
    const rare = record.details?.[2];
    this.id = id;
    this.section = section;
    this.record = record;
    this.list = rare?.extended ?? rare?.list;
    const isRedundant = record.redundant && section.listGroup === undefined;
    this.roots = rare?.tag ? [rare.tag[0]] : isRedundant ? ['idle'] : rootsOf(this.list);
    this.listMatcher = this.list && new ListMatcher(this.list, record.domain !== undefined || rare?.host !== undefined);
    this.domain = record.domain;
    this.subdomains = record.subdomains;
    this.matchesPath = path ? createTester(path) : undefined;
    this.matchesRest = rare ? createRareMatcher(rare) : undefined;
  }

  matches(subject: LookupSubject): boolean {
    if (typeof subject === 'string') return this.matchesRest?.(subject) ?? false;
    const domain = this.domain;
    return (
      (domain === undefined || (this.subdomains ? isWithin(subject.host, domain) : subject.host === domain)) &&
      (this.matchesRest?.(subject) ?? true) &&
      (this.listMatcher?.matches(subject.browser) ?? true) &&
      (this.matchesPath?.(subject.target.path) ?? true)
    );
  }
}

function createRareMatcher({
  tag,
  host,
  hostRegex,
  ports,
}: RareDetails): ((subject: LookupSubject) => boolean) | undefined {
  if (tag) {
    const matchesTag = createTester(tag[1]);
    return (subject) => typeof subject === 'string' && matchesTag(subject);
  }
  if (!host && !hostRegex && !ports) return undefined;
  const matchesUrl = createUrlMatcher({ host, hostRegex, ports });
  return (subject) => typeof subject !== 'string' && matchesUrl(subject.target, subject.host);
}

/** The pattern as written, as a byte string. */
export function patternOf({ record: { domain, subdomains, details }, section, list }: Rule): string {
  if (list && details?.[0] === null) return spellListRule(domain, list);
  const rest = details && (details[0] ?? spellPath(details[1]));
  if (domain === undefined) return rest ?? '';
  const { format } = section.file;
  if (format === 'adblock' && subdomains) return `||${domain}${rest ?? '^'}`;
  return format === undefined ? `${subdomains ? '.' : ''}${domain}${rest ?? ''}` : domain;
}
