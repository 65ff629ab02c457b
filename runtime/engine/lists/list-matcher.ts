import { createTester } from '../regex/tester.ts';
import type { BrowserRequest } from './browser-request.ts';
import { type ListConditions, opensTunnelsByHost } from './conditions.ts';
import { ANY_TYPE } from './resource-type.ts';
import { hasScope, ScopeMatcher } from './scope-matcher.ts';
import { endOfMatch, hostPartOf, parseUrlGlob, type UrlGlob } from './url-glob.ts';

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
  private readonly regex: ((subject: string) => boolean) | undefined;
  private readonly subject: ListConditions['subject'];
  private readonly thirdParty: boolean | undefined;
  private readonly scope: ScopeMatcher | undefined;
  /** A block without a type, which applies to a top-level page only if its match ends with the host. */
  private readonly sparesPages: boolean;

  /** `hasDomain` says that the caller has tied the rule to a domain already. */
  constructor(rule: ListConditions, hasDomain: boolean) {
    this.rule = rule;
    this.hasDomain = hasDomain;
    this.isException = rule.exception ?? false;
    this.types = rule.types ?? ANY_TYPE;
    this.glob = rule.glob === undefined ? undefined : parseUrlGlob(rule.glob, rule.matchCase ?? false);
    this.regex = rule.regex && createTester(rule.regex);
    this.subject = rule.subject;
    this.thirdParty = rule.thirdParty;
    this.scope = hasScope(rule) ? new ScopeMatcher(rule, this.namesHost()) : undefined;
    const blocks = !rule.exception && (rule.modifier === undefined || rule.modifier[0] === 'redirect');
    this.sparesPages = blocks && rule.types === undefined && !rule.anyPage && this.subject === undefined;
  }

  matches(request: BrowserRequest): boolean {
    return (
      this.typeHolds(request) &&
      // A glob is quicker to test than a scope, and a regex slower.
      (this.regex !== undefined || this.urlHolds(request)) &&
      (this.scope?.matches(request) ?? true) &&
      (this.regex === undefined || this.urlHolds(request)) &&
      this.partyHolds(request) &&
      !(this.sparesPages && request.mayBePage && !this.matchEndsWithHost(request))
    );
  }

  private typeHolds({ types }: BrowserRequest): boolean {
    const shared = types & this.types;
    return shared !== 0 && (shared === types || this.isException);
  }

  private urlHolds(request: BrowserRequest): boolean {
    const { glob, regex } = this;
    if (!glob && !regex) return true;
    const { subject } = this;
    if (request.isTunnel && subject !== 'host') return this.urlHoldsInTunnel(request);
    const { url } = request;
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
    const { glob, subject, matchCase = false } = this.rule;
    if (opensTunnelsByHost(this.rule, this.hasDomain)) return true;
    if (glob === undefined || subject === 'path') return false;
    const known = parseUrlGlob(this.isException ? hostPartOf(glob) : glob, matchCase);
    return !known.atEnd && endOfMatch(known, request.url, request.hostStart, request.hostEnd) >= 0;
  }

  private matchEndsWithHost({ url, hostStart, hostEnd, pathStart }: BrowserRequest): boolean {
    const { glob, regex } = this;
    if (regex) return regex(url.slice(0, pathStart + 1)) && !regex(url.slice(0, hostEnd - 1));
    if (!glob) return this.hasDomain;
    const end = endOfMatch(glob, url, hostStart, hostEnd);
    return end >= hostEnd && end <= pathStart + 1;
  }

  private partyHolds(request: BrowserRequest): boolean {
    const { thirdParty } = this;
    if (thirdParty === undefined) return true;
    if (thirdParty && request.isDnsTunnel && !this.isException) return this.namesHost() && !request.isFrontName;
    const known = request.thirdParty;
    return known === undefined ? this.isException : known === thirdParty;
  }

  /** Whether the rule is about certain hosts, as opposed to anything on the web. */
  private namesHost(): boolean {
    return this.hasDomain || this.glob?.anchor === 'host' || this.subject === 'host';
  }
}
