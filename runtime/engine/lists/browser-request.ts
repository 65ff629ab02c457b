import { headerOf, type RequestFacts } from '../../message/request-facts.ts';
import { isNormal, parseTarget, type Target } from '../../message/target.ts';
import { hostNameOf } from '../patterns/host-matcher.ts';
import { HostDomains, MAX_HOST_LENGTH } from './domain-set.ts';
import type { PublicSuffixes } from './public-suffixes.ts';
import { ANY_TYPE, PAGE_OR_FRAME, possibleTypes, TYPE } from './resource-type.ts';
import { encodeNonAscii } from './url-glob.ts';

const NO_FACTS: RequestFacts = {};

/** What a bundle says about how its list rules are to be matched. */
export interface ListContext {
  readonly suffixes: PublicSuffixes;
  /** The bundle comes from release 0.1, and keeps that release's reading of pages and of bytes outside ASCII. */
  readonly legacy: boolean;
  /** A CONNECT is decided as a DNS blocker would decide its host. */
  readonly dnsTunnels: boolean;
}

interface Request {
  readonly target: Target;
  readonly host: string;
  readonly facts: RequestFacts | undefined;
  readonly context: ListContext;
}

/** What a browser's blocker knows about a request, as far as a proxy can tell. `undefined` means unknown. */
export class BrowserRequest {
  readonly target: Target;
  readonly host: string;
  readonly context: ListContext;
  /** The whole URL, normalised as a browser has it. Of a tunnel only the start is known. */
  readonly url: string;
  readonly hostStart: number;
  readonly hostEnd: number;
  readonly pathStart: number;
  readonly isTunnel: boolean;
  readonly isDnsTunnel: boolean;
  /** The sum of the types that it may have. */
  readonly types: number;
  readonly page: Target | undefined;
  readonly pageHost: string | undefined;
  private readonly facts: RequestFacts;
  private cachedThirdParty: boolean | undefined;
  private cachedHostDomains: HostDomains | undefined;
  private cachedPageDomains: HostDomains | undefined;

  constructor({ target, host, facts = NO_FACTS, context }: Request) {
    this.target = target;
    this.host = host;
    this.context = context;
    this.facts = facts;
    this.isTunnel = target.url === target.authority;
    this.isDnsTunnel = this.isTunnel && context.dnsTunnels;

    const referrer = referringPage(facts);
    const types = this.isTunnel ? ANY_TYPE : possibleTypes(facts, target.path);
    // A frame has a referrer, so HTML that nothing refers to is a page.
    this.types = types === PAGE_OR_FRAME && !referrer && !context.legacy ? TYPE.document : types;
    // A page that is being opened is its own page, whatever linked to it.
    this.page = this.types === TYPE.document ? target : referrer;
    this.pageHost = this.page && hostNameOf(this.page);

    const secure = target.scheme === 'https';
    const scheme = types === TYPE.websocket ? (secure ? 'wss' : 'ws') : target.scheme;
    const isAsSent = isNormal(target) && types !== TYPE.websocket;
    const written = !isAsSent && host.includes(':') ? `[${host}]` : host;
    const port = target.port === (secure ? 443 : 80) ? '' : `:${target.port}`;
    this.hostStart = scheme.length + '://'.length;
    this.hostEnd = this.hostStart + written.length;
    this.pathStart = this.hostEnd + port.length;
    this.url = isAsSent
      ? target.url
      : `${scheme}://${written}${port}${context.legacy ? target.path : encodeNonAscii(target.path)}`;
  }

  get hostDomains(): HostDomains {
    this.cachedHostDomains ??= new HostDomains(this.host, this.context.suffixes);
    return this.cachedHostDomains;
  }

  get pageDomains(): HostDomains {
    this.cachedPageDomains ??= new HostDomains(this.pageHost ?? '', this.context.suffixes);
    return this.cachedPageDomains;
  }

  get method(): string | undefined {
    return this.isTunnel ? undefined : (this.facts.method ?? 'GET').toLowerCase();
  }

  /** The headers say that this is a top-level page, or that it is either a page or a frame. */
  get mayBePage(): boolean {
    return (this.types === TYPE.document || this.types === PAGE_OR_FRAME) && !this.context.legacy;
  }

  /** The host is a name that people visit: `example.com` or `www.example.com`. */
  get isFrontName(): boolean {
    if (this.host.length > MAX_HOST_LENGTH) return false;
    const site = this.context.suffixes.siteOf(this.host);
    return this.host === site || this.host === `www.${site}`;
  }

  get thirdParty(): boolean | undefined {
    const { host, pageHost } = this;
    const { suffixes } = this.context;
    if (pageHost === undefined || host.length > MAX_HOST_LENGTH) return undefined;
    this.cachedThirdParty ??= !suffixes.areSameSite(host, pageHost);
    return this.unlessFollowedLink(this.cachedThirdParty);
  }

  get strictThirdParty(): boolean | undefined {
    return this.pageHost === undefined ? undefined : this.unlessFollowedLink(this.host !== this.pageHost);
  }

  /** Without Sec-Fetch-Dest a frame looks like a followed link, which is never a third party. */
  private unlessFollowedLink(isThirdParty: boolean): boolean | undefined {
    return isThirdParty && this.types === PAGE_OR_FRAME ? undefined : isThirdParty;
  }
}

/** The URL that the request's headers name as its page. */
export function referrerOf(facts: RequestFacts): Target | undefined {
  return targetIn(headerOf(facts, 'referer')) ?? targetIn(headerOf(facts, 'origin'));
}

function referringPage(facts: RequestFacts): Target | undefined {
  const page = referrerOf(facts);
  return page && page.host.length <= MAX_HOST_LENGTH ? page : undefined;
}

let lastValue = '';
let lastTarget: Target | undefined;

/** The requests of one page come together, so the last answer is kept. Callers may recognise it as the same object. */
function targetIn(value: string | undefined): Target | undefined {
  if (!value) return undefined;
  if (value !== lastValue) {
    lastTarget = parseTarget(value);
    lastValue = value;
  }
  return lastTarget;
}
