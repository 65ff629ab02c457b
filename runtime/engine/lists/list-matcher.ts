import { createTester } from '../regex/tester.ts';
import type { BrowserRequest } from './browser-request.ts';
import { type ListConditions, opensTunnelsByHost, UNKNOWN_PAGE } from './conditions.ts';
import { DomainSet } from './domain-set.ts';
import { ANY_TYPE } from './resource-type.ts';
import { endOfMatch, hostPartOf, parseUrlGlob, type UrlGlob } from './url-glob.ts';

type Tester = (subject: string) => boolean;

/**
 * Tests a request against a list rule's conditions. Missing an advert is better than breaking a site, so a block needs
 * each condition to be known to hold, and an exception applies unless one is known to fail.
 */
export class ListMatcher {
  private readonly rule: ListConditions;
  private readonly hasDomain: boolean;
  private readonly isException: boolean;
  private readonly types: number;
  private readonly glob: UrlGlob | undefined;
  private readonly regex: Tester | undefined;
  private readonly scheme: string | undefined;
  private readonly hosts: DomainSet | undefined;
  private readonly notHosts: DomainSet | undefined;
  private readonly pages: DomainSet | undefined;
  private readonly notPages: DomainSet | undefined;
  private readonly pageRegex: Tester | undefined;
  private readonly notPageRegex: Tester | undefined;
  /** A block without a type, which applies to a top-level page only if its match ends with the host. */
  private readonly sparesPages: boolean;

  /** `hasDomain` says that the caller has tied the rule to a domain already. */
  constructor(rule: ListConditions, hasDomain: boolean) {
    this.rule = rule;
    this.hasDomain = hasDomain;
    this.isException = rule.exception ?? false;
    this.types = rule.types ?? ANY_TYPE;
    this.glob = rule.glob === undefined ? undefined : parseUrlGlob(rule.glob);
    this.regex = rule.regex && createTester(rule.regex);
    this.scheme = rule.scheme;
    this.hosts = rule.hosts && new DomainSet(rule.hosts);
    this.notHosts = rule.notHosts && new DomainSet(rule.notHosts);
    this.pages = rule.pages && new DomainSet(rule.pages);
    this.notPages = rule.notPages && new DomainSet(rule.notPages);
    this.pageRegex = rule.pageRegex && createTester(rule.pageRegex);
    this.notPageRegex = rule.notPageRegex && createTester(rule.notPageRegex);
    const blocks = !rule.exception && (rule.modifier === undefined || rule.modifier[0] === 'redirect');
    this.sparesPages = blocks && rule.types === undefined && !rule.anyPage && rule.subject === undefined;
  }

  matches(request: BrowserRequest): boolean {
    return (
      this.typeHolds(request) &&
      this.pageHolds(request) &&
      this.hostHolds(request) &&
      this.urlHolds(request) &&
      this.methodHolds(request) &&
      this.partyHolds(request) &&
      !(this.sparesPages && request.mayBePage && !this.matchEndsWithHost(request))
    );
  }

  private typeHolds({ types }: BrowserRequest): boolean {
    const shared = types & this.types;
    return shared !== 0 && (shared === types || this.isException);
  }

  private methodHolds(request: BrowserRequest): boolean {
    const { methods, notMethods } = this.rule;
    if (!methods && !notMethods) return true;
    const { method } = request;
    return method === undefined
      ? this.isException
      : (methods?.includes(method) ?? true) && !notMethods?.includes(method);
  }

  private urlHolds(request: BrowserRequest): boolean {
    const { glob, regex } = this;
    if (!glob && !regex) return true;
    const { subject, matchCase } = this.rule;
    if (request.isTunnel && subject !== 'host') return this.urlHoldsInTunnel(request);
    const url = matchCase || regex ? request.url : request.lowerUrl;
    if (subject === undefined) {
      return glob ? endOfMatch(glob, url, request.hostStart, request.hostEnd) >= 0 : regex?.(url) === true;
    }
    const text = subject === 'host' ? request.host : url.slice(request.pathStart);
    return glob ? endOfMatch(glob, text, 0, text.length) >= 0 : regex?.(text) === true;
  }

  /**
   * A tunnel hides its paths. An exception for some path of this very host may apply in it. One for a path on any host
   * would open every tunnel, and does not count.
   */
  private urlHoldsInTunnel(request: BrowserRequest): boolean {
    const { glob, subject, matchCase } = this.rule;
    if (opensTunnelsByHost(this.rule, this.hasDomain)) return true;
    if (glob === undefined || subject === 'path') return false;
    const known = parseUrlGlob(this.isException ? hostPartOf(glob) : glob);
    const url = matchCase ? request.url : request.lowerUrl;
    return !known.atEnd && endOfMatch(known, url, request.hostStart, request.hostEnd) >= 0;
  }

  private matchEndsWithHost({ url, lowerUrl, hostStart, hostEnd, pathStart }: BrowserRequest): boolean {
    const { glob, regex } = this;
    if (regex) return regex(url.slice(0, pathStart + 1)) && !regex(url.slice(0, hostEnd - 1));
    if (!glob) return this.hasDomain;
    const end = endOfMatch(glob, this.rule.matchCase ? url : lowerUrl, hostStart, hostEnd);
    return end >= hostEnd && end <= pathStart + 1;
  }

  private hostHolds(request: BrowserRequest): boolean {
    const { hosts, notHosts, scheme } = this;
    return (
      (scheme === undefined || scheme === request.target.scheme) &&
      (hosts === undefined || hosts.longestMatch(request.hostDomains) > 0) &&
      (notHosts === undefined || notHosts.longestMatch(request.hostDomains) === 0)
    );
  }

  private pageHolds(request: BrowserRequest): boolean {
    const { pages, notPages, pageRegex, notPageRegex } = this;
    const needsPage = pages !== undefined || pageRegex !== undefined;
    if (!needsPage && !notPages && !notPageRegex) return true;
    if (request.isDnsTunnel) return !needsPage && (this.isException || this.namesHost());
    const { pageHost } = request;
    if (pageHost === undefined) return needsPage ? this.rule.pages?.includes(UNKNOWN_PAGE) === true : this.isException;
    const page = request.pageDomains;
    const included = pages ? pages.longestMatch(page) : 0;
    if (needsPage && included === 0 && !pageRegex?.(pageHost)) return false;
    const excluded = notPages ? notPages.longestMatch(page) : 0;
    // The more specific entry wins: `domain=~example.com|shop.example.com`.
    return (excluded === 0 || included > excluded) && !notPageRegex?.(pageHost);
  }

  private partyHolds(request: BrowserRequest): boolean {
    const { thirdParty, strictThirdParty } = this.rule;
    if (strictThirdParty !== undefined && !this.agrees(request.strictThirdParty, strictThirdParty)) return false;
    if (thirdParty === undefined) return true;
    if (thirdParty && request.isDnsTunnel && !this.isException) return this.namesHost() && !request.isFrontName;
    return this.agrees(request.thirdParty, thirdParty);
  }

  private agrees(known: boolean | undefined, wanted: boolean): boolean {
    return known === undefined ? this.isException : known === wanted;
  }

  /** Whether the rule is about certain hosts, as opposed to anything on the web. */
  private namesHost(): boolean {
    return this.hasDomain || this.glob?.anchor === 'host' || this.rule.subject === 'host';
  }
}
