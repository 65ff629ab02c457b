import { lowerAscii } from '../../base/byte-string.ts';
import { findHeader } from '../../message/head.ts';
import type { RequestFacts } from '../../message/request-facts.ts';
import { parseTarget, type Target } from '../../message/target.ts';
import { hostName } from '../patterns/host-matcher.ts';
import type { PublicSuffixes } from './public-suffixes.ts';
import { ANY_TYPE, possibleTypes, TYPE } from './resource-type.ts';

/** Longer names do not exist, and would only make work. */
const MAX_HOST_LENGTH = 253;

interface Request {
  readonly target: Target;
  readonly host: string;
  readonly facts: RequestFacts | undefined;
  readonly suffixes: PublicSuffixes;
}

/** What a browser's blocker knows about a request, as far as a proxy can tell. `undefined` means unknown. */
export class BrowserRequest {
  /** The whole URL, tidied as a browser has it. Of a tunnel only the start is known. */
  readonly url: string;
  readonly hostStart: number;
  readonly hostEnd: number;
  readonly isTunnel: boolean;
  /** The sum of the types that it may have. */
  readonly types: number;
  readonly method: string | undefined;
  readonly page: Target | undefined;
  readonly pageHost: string | undefined;
  readonly #query: Request;
  #lowerUrl: string | undefined;
  #thirdParty: boolean | undefined;

  constructor(query: Request) {
    const { target, host, facts } = query;
    const headers = facts?.headers ?? [];
    this.#query = query;
    this.isTunnel = target.url === target.authority;
    this.types = this.isTunnel ? ANY_TYPE : possibleTypes(headers, target.path);
    this.method = this.isTunnel ? undefined : (facts?.method ?? 'GET').toLowerCase();

    const secure = target.scheme === 'https';
    const scheme = this.types === TYPE.websocket ? (secure ? 'wss' : 'ws') : target.scheme;
    const written = host.includes(':') ? `[${host}]` : host;
    const port = target.port === (secure ? 443 : 80) ? '' : `:${target.port}`;
    this.url = `${scheme}://${written}${port}${target.path}`;
    this.hostStart = scheme.length + '://'.length;
    this.hostEnd = this.hostStart + written.length;

    // A page that is being opened is its own page, whatever linked to it.
    this.page = this.types === TYPE.document ? target : referringPage(headers);
    this.pageHost = this.page && hostName(this.page.host);
  }

  get lowerUrl(): string {
    this.#lowerUrl ??= lowerAscii(this.url);
    return this.#lowerUrl;
  }

  get thirdParty(): boolean | undefined {
    const { host, suffixes } = this.#query;
    if (this.pageHost === undefined || host.length > MAX_HOST_LENGTH) return undefined;
    this.#thirdParty ??= host !== this.pageHost && suffixes.siteOf(host) !== suffixes.siteOf(this.pageHost);
    // Without Sec-Fetch-Dest a frame looks like a followed link, which is never a third party.
    return this.#thirdParty && this.types === (TYPE.document | TYPE.subdocument) ? undefined : this.#thirdParty;
  }

  /** The page's host with `*` for its public suffix, as in `domain=example.*`. */
  get pageEntity(): string | undefined {
    if (this.pageHost === undefined) return undefined;
    const site = this.#query.suffixes.siteOf(this.pageHost);
    return `${this.pageHost.slice(0, this.pageHost.length - site.length + site.indexOf('.'))}.*`;
  }
}

function referringPage(headers: readonly string[]): Target | undefined {
  const page = parseTarget(findHeader(headers, 'referer') ?? '') ?? parseTarget(findHeader(headers, 'origin') ?? '');
  return page && page.host.length <= MAX_HOST_LENGTH ? page : undefined;
}
