import type { Match } from '../../message/match.ts';
import type { Changes } from '../actions/changes.ts';
import type { RuleFile } from '../format/format.ts';
import type { RootName } from '../format/keys.ts';
import { createListMatcher, type ListConditions } from '../lists/conditions.ts';
import { isWithin } from '../patterns/host-matcher.ts';
import { createUrlMatcher } from '../patterns/url-matcher.ts';
import { createTester } from '../regex/tester.ts';
import type { Subject } from './decision-tree.ts';
import type { RareDetails, RuleRecord, TagUse } from './rule-record.ts';
import { spellPath } from './spell-path.ts';

export interface Section {
  readonly firstRule: number;
  readonly file: RuleFile;
  readonly changes: Changes;
  /** Lists that stand next to each other share a number. Absent in an actions file. */
  readonly listGroup: number | undefined;
}

/**
 * A decoded rule. What most rules test lies in the rule itself: a busy proxy finds little of it in the processor's
 * cache, and pays for each object that it must visit.
 */
export class Rule {
  readonly id: number;
  readonly section: Section;
  readonly record: RuleRecord;
  readonly root: RootName | TagUse;
  readonly list: ListConditions | undefined;
  /** Kept by `RuleTable.locate`. */
  place: Match | undefined;
  readonly #domain: string | undefined;
  readonly #subdomains: boolean;
  readonly #matchesPath: ((path: string) => boolean) | undefined;
  readonly #matchesRest: ((subject: Subject) => boolean) | undefined;

  constructor(id: number, section: Section, record: RuleRecord) {
    const [, path, rare] = record.details ?? [];
    this.id = id;
    this.section = section;
    this.record = record;
    this.root = rare?.tag?.[0] ?? (record.idle && section.listGroup === undefined ? 'idle' : 'url');
    this.list = rare?.list;
    this.#domain = record.domain;
    this.#subdomains = record.subdomains;
    this.#matchesPath = path ? createTester(path) : undefined;
    this.#matchesRest = rare ? createRareMatcher(rare) : undefined;
  }

  matches(subject: Subject): boolean {
    if (typeof subject === 'string') return this.#matchesRest?.(subject) ?? false;
    const domain = this.#domain;
    return (
      (domain === undefined || (this.#subdomains ? isWithin(subject.host, domain) : subject.host === domain)) &&
      (this.#matchesRest?.(subject) ?? true) &&
      (this.#matchesPath?.(subject.target.path) ?? true)
    );
  }
}

function createRareMatcher({ tag, host, hostRegex, ports, list }: RareDetails): (subject: Subject) => boolean {
  if (tag) {
    const matchesTag = createTester(tag[1]);
    return (subject) => typeof subject === 'string' && matchesTag(subject);
  }
  const matchesUrl = createUrlMatcher({ host, hostRegex, ports });
  const holds = list && createListMatcher(list);
  return (subject) =>
    typeof subject !== 'string' && matchesUrl(subject.target, subject.host) && (holds?.(subject.browser) ?? true);
}

/** The pattern as written, as a byte string. */
export function patternOf({ record: { domain, subdomains, details }, section }: Rule): string {
  const rest = details && (details[0] ?? spellPath(details[1]));
  if (domain === undefined) return rest ?? '';
  const { format } = section.file;
  if (format === 'adblock') return `||${domain}${rest ?? '^'}`;
  return format === undefined ? `${subdomains ? '.' : ''}${domain}${rest ?? ''}` : domain;
}
