import { UNKNOWN_PAGE } from '../../../runtime/engine/lists/conditions.ts';
import type { ListRule, ListRules } from '../model.ts';

/** What the lists of one group have cancelled with `$badfilter`. */
export class Cancellations {
  /** Equal for two groups that cancel the same. */
  signature = '';
  private readonly domains = new Set<string | undefined>();
  private readonly meanings = new Set<string>();
  /** By the meaning of the rest of the rule, the pages on which it is cancelled. */
  private readonly pages = new Map<string, Set<string>>();

  add(rule: ListRule): void {
    this.signature += meaningOf(rule);
    this.domains.add(rule.domain);
    const pages = separablePages(rule);
    if (pages === undefined) {
      this.meanings.add(meaningOf(rule));
      return;
    }
    const meaning = meaningOf(rule, 'pages');
    const cancelled = this.pages.get(meaning) ?? new Set();
    for (const page of pages) cancelled.add(page);
    this.pages.set(meaning, cancelled);
  }

  /** The rules that are left, some of them with fewer pages. It is `rules` itself if none is affected. */
  applyTo(rules: ListRules): ListRules {
    if (this.domains.size === 0) return rules;
    return rules.changedBy((rule) => (this.domains.has(rule.domain) ? this.remainderOf(rule) : rule));
  }

  private remainderOf(rule: ListRule): ListRule | undefined {
    const pages = separablePages(rule);
    if (pages === undefined) return this.meanings.has(meaningOf(rule)) ? undefined : rule;
    const cancelled = this.pages.get(meaningOf(rule, 'pages'));
    if (cancelled === undefined) return rule;
    const kept = pages.filter((page) => page === UNKNOWN_PAGE || !cancelled.has(page));
    if (kept.every((page) => page === UNKNOWN_PAGE)) return undefined;
    return { ...rule, conditions: { ...rule.conditions, pages: kept } };
  }
}

/** `domain=a|b` is one rule for each domain, unless it also excludes some. */
const separablePages = ({ conditions }: ListRule): readonly string[] | undefined =>
  conditions?.notPages || conditions?.pageRegex || conditions?.notPageRegex ? undefined : conditions?.pages;

/** Equal for two rules that mean the same, however their options are spelt or ordered. */
function meaningOf({ domain, conditions = {} }: ListRule, apartFrom?: string): string {
  const entries = Object.entries(conditions).filter(([name]) => name !== apartFrom);
  return JSON.stringify([domain, entries.sort(([a], [b]) => (a < b ? -1 : 1))]);
}
