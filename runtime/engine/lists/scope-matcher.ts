import { createTester, type Tester } from '../regex/tester.ts';
import type { BrowserRequest } from './browser-request.ts';
import { type ListConditions, UNKNOWN_PAGE } from './conditions.ts';
import { DomainSet } from './domain-set.ts';

const SCOPES: ReadonlySet<string> = new Set<keyof ListConditions>([
  'pages',
  'notPages',
  'pageRegex',
  'notPageRegex',
  'hosts',
  'notHosts',
  'scheme',
  'methods',
  'notMethods',
  'strictThirdParty',
]);

/** Few rules have a scope. The others need no `ScopeMatcher`, and so are quicker to decode and to test. */
export function hasScope(rule: ListConditions): boolean {
  for (const name in rule) if (SCOPES.has(name)) return true;
  return false;
}

/** Tests the conditions that limit a list rule to certain pages, hosts, schemes or methods. See `ListMatcher`. */
export class ScopeMatcher {
  private readonly rule: ListConditions;
  private readonly isException: boolean;
  private readonly namesHost: boolean;
  private readonly hosts: DomainSet | undefined;
  private readonly notHosts: DomainSet | undefined;
  private readonly pages: DomainSet | undefined;
  private readonly notPages: DomainSet | undefined;
  private readonly pageRegex: Tester | undefined;
  private readonly notPageRegex: Tester | undefined;

  constructor(rule: ListConditions, namesHost: boolean) {
    this.rule = rule;
    this.isException = rule.exception ?? false;
    this.namesHost = namesHost;
    this.hosts = rule.hosts && new DomainSet(rule.hosts);
    this.notHosts = rule.notHosts && new DomainSet(rule.notHosts);
    this.pages = rule.pages && new DomainSet(rule.pages);
    this.notPages = rule.notPages && new DomainSet(rule.notPages);
    this.pageRegex = rule.pageRegex && createTester(rule.pageRegex);
    this.notPageRegex = rule.notPageRegex && createTester(rule.notPageRegex);
  }

  matches(request: BrowserRequest): boolean {
    return this.pageHolds(request) && this.hostHolds(request) && this.methodHolds(request) && this.partyHolds(request);
  }

  private pageHolds(request: BrowserRequest): boolean {
    const { pages, notPages, pageRegex, notPageRegex } = this;
    const needsPage = pages !== undefined || pageRegex !== undefined;
    if (!needsPage && !notPages && !notPageRegex) return true;
    if (request.isDnsTunnel) return !needsPage && (this.isException || this.namesHost);
    const { pageHost } = request;
    if (pageHost === undefined) return needsPage ? this.rule.pages?.includes(UNKNOWN_PAGE) === true : this.isException;
    const page = request.pageDomains;
    const included = pages ? pages.longestMatch(page) : 0;
    if (needsPage && included === 0 && !pageRegex?.(pageHost)) return false;
    const excluded = notPages ? notPages.longestMatch(page) : 0;
    // The more specific entry wins: `domain=~example.com|shop.example.com`.
    return (excluded === 0 || included > excluded) && !notPageRegex?.(pageHost);
  }

  private hostHolds(request: BrowserRequest): boolean {
    const { hosts, notHosts } = this;
    const { scheme } = this.rule;
    return (
      (scheme === undefined || scheme === request.target.scheme) &&
      (hosts === undefined || hosts.longestMatch(request.hostDomains) > 0) &&
      (notHosts === undefined || notHosts.longestMatch(request.hostDomains) === 0)
    );
  }

  private methodHolds(request: BrowserRequest): boolean {
    const { methods, notMethods } = this.rule;
    if (!methods && !notMethods) return true;
    const { method } = request;
    return method === undefined
      ? this.isException
      : (methods?.includes(method) ?? true) && !notMethods?.includes(method);
  }

  private partyHolds(request: BrowserRequest): boolean {
    const wanted = this.rule.strictThirdParty;
    if (wanted === undefined) return true;
    const known = request.strictThirdParty;
    return known === undefined ? this.isException : known === wanted;
  }
}
