import { isWithin } from '../patterns/host-matcher.ts';
import type { RegexProgram } from '../regex/program.ts';
import { createTester } from '../regex/tester.ts';
import type { BrowserRequest } from './browser-request.ts';
import { ANY_TYPE } from './resource-type.ts';
import { hostPartOf, matchesUrlGlob, parseUrlGlob } from './url-glob.ts';

/** What an Adblock rule asks of a request, beyond the domain in its record. */
export interface ListConditions {
  readonly exception?: boolean;
  readonly important?: boolean;
  /** An exception with `$document`: it also covers all that a matching page loads. */
  readonly wholePage?: boolean;
  /** In lower case, unless `matchCase`. */
  readonly glob?: string;
  readonly regex?: RegexProgram;
  readonly matchCase?: boolean;
  readonly types?: number;
  readonly thirdParty?: boolean;
  readonly pages?: readonly string[];
  readonly notPages?: readonly string[];
  readonly methods?: readonly string[];
  readonly notMethods?: readonly string[];
}

/**
 * Among an exception's `pages`, it stands for a request without one. Only exceptions that name a host get it, since
 * the others, each made for a few sites, would open every tunnel.
 */
export const UNKNOWN_PAGE = '';

/** `undefined` where the request does not say. */
type Condition = (request: BrowserRequest) => boolean | undefined;

/**
 * Missing an advert is better than breaking a site. So a block needs each of its conditions to be known to hold, and
 * an exception applies unless one is known to fail.
 */
export function createListMatcher(rule: ListConditions): (request: BrowserRequest) => boolean {
  const conditions = [typeCondition, methodCondition, urlCondition, pageCondition, partyCondition]
    .map((create) => create(rule))
    .filter((condition) => condition !== undefined);
  const ifUnknown = rule.exception ?? false;
  return (request) => conditions.every((holds) => holds(request) ?? ifUnknown);
}

function typeCondition({ types = ANY_TYPE }: ListConditions): Condition | undefined {
  if (types === ANY_TYPE) return undefined;
  return (request) => {
    const shared = request.types & types;
    return shared === 0 || shared === request.types ? shared !== 0 : undefined;
  };
}

function methodCondition({ methods, notMethods }: ListConditions): Condition | undefined {
  if (!methods && !notMethods) return undefined;
  return ({ method }) =>
    method === undefined ? undefined : (methods?.includes(method) ?? true) && !notMethods?.includes(method);
}

function urlCondition({ glob, regex, matchCase, exception }: ListConditions): Condition | undefined {
  if (regex) {
    const matches = createTester(regex);
    return (request) => !request.isTunnel && matches(request.url);
  }
  if (glob === undefined) return undefined;
  const parsed = parseUrlGlob(glob);
  // A tunnel hides its paths. An exception for some path of this very host may apply in it; one for a path on
  // any host would open every tunnel, and does not count.
  const host = exception ? parseUrlGlob(hostPartOf(glob)) : parsed;
  return (request) => {
    const url = matchCase ? request.url : request.lowerUrl;
    if (!request.isTunnel) return matchesUrlGlob(parsed, url, request);
    return !host.atEnd && matchesUrlGlob(host, url, request);
  };
}

function pageCondition({ pages, notPages = [] }: ListConditions): Condition | undefined {
  if (!pages && notPages.length === 0) return undefined;
  return (request) => {
    const { pageHost } = request;
    if (pageHost === undefined) return pages ? pages.includes(UNKNOWN_PAGE) : undefined;
    const closest = (domains: readonly string[]): number =>
      domains.reduce((longest, domain) => {
        const host = domain.endsWith('.*') ? (request.pageEntity ?? '') : pageHost;
        return isWithin(host, domain) ? Math.max(longest, domain.length) : longest;
      }, 0);
    // The more specific entry wins: `domain=~example.com|shop.example.com`.
    return pages ? closest(pages) > closest(notPages) : closest(notPages) === 0;
  };
}

function partyCondition({ thirdParty }: ListConditions): Condition | undefined {
  if (thirdParty === undefined) return undefined;
  return (request) => (request.thirdParty === undefined ? undefined : request.thirdParty === thirdParty);
}
