// The two steps that page rules add to a navigation: one before its request is sent, and one for its response's head.
import { noteSkipped } from '../../engine/filters/skipped.ts';
import { isBodiless } from '../../message/framing.ts';
import { findHeader, headerValue, isHeader, type ResponseHead } from '../../message/head.ts';
import { canonicalMethod } from '../../message/start-line.ts';
import type { BufferBudget } from '../bodies/body-buffer.ts';
import type { BodyStage } from '../bodies/body-stage.ts';
import { bufferLimit } from '../bodies/buffer-limit.ts';
import { DecodeStage } from '../bodies/decode-stage.ts';
import { isMethod } from '../exchange/destination.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { varyingByAccept, withMarkedEtag, withServersConditions } from './caching.ts';
import { allowInPolicies, sandboxesScripts } from './content-security-policy.ts';
import { ElementRemover } from './html/element-remover.ts';
import { Injector } from './html/injector.ts';
import type { Injection } from './injection.ts';
import { lookupSource } from './lookup.ts';
import { activeModifiers, type PagePlan, planPage } from './page-plan.ts';
import { PageStage } from './page-stage.ts';

interface PageResponse {
  readonly head: ResponseHead;
  readonly stages: readonly BodyStage[];
}

const CSP = 'content-security-policy';
const HTML = /^text\/html\s*(?:;|$)/i;
const REDIRECTS = [301, 302, 303, 307, 308];
/** A body that is compressed against a dictionary can only be decoded by the browser that holds it. */
const DICTIONARY_HEADERS = ['available-dictionary', 'dictionary-id'];

const plans = new WeakMap<Exchange, PagePlan>();

export function preparePageRequest(exchange: Exchange): void {
  const modifiers = activeModifiers(exchange);
  const plan = modifiers && planPage(exchange, modifiers);
  if (!plan) return;
  plans.set(exchange, plan);
  const { request } = exchange;
  const plain = request.headers.filter((line) => !DICTIONARY_HEADERS.some((name) => isHeader(line, name)));
  exchange.request = {
    ...request,
    headers: isMethod(request, 'GET') ? withServersConditions(plain, plan.version) : plain,
  };
}

/** Gives `undefined` for a response that page rules leave alone. */
export function handlePageResponse(
  exchange: Exchange,
  head: ResponseHead,
  budget: BufferBudget,
): PageResponse | undefined {
  // A tag may have switched them off since the request.
  if (!activeModifiers(exchange)) return undefined;
  const plan = plans.get(exchange);
  const withHeaders = (headers: readonly string[], ...stages: BodyStage[]) => ({ head: { ...head, headers }, stages });
  const type = findHeader(head.headers, 'content-type') ?? '';
  if (!plan)
    return HTML.test(type) && mayBeCachedForPage(exchange) ? withHeaders(varyingByAccept(head.headers)) : undefined;

  const headers = withListHeaders(head, plan);
  const { injection } = plan;
  if (head.status === 304) return withHeaders(revalidated(exchange, headers, plan));
  if (!injection || (injection.markup === '' && injection.filters.length === 0)) {
    return withHeaders(varyingByAccept(withMarkedEtag(headers, plan.version)));
  }
  if (!showsPage(exchange, head.status, headers)) return withHeaders(headers);
  const obstacle = obstacleOf(head.status, type);
  if (obstacle !== undefined) skip(exchange, 'page rules', obstacle);
  if (obstacle !== undefined || !HTML.test(type)) return withHeaders(headers);
  if (headers.some((line) => isHeader(line, CSP) && sandboxesScripts(headerValue(line)))) {
    skip(exchange, 'page scripts', 'its sandbox forbids scripts');
  }
  return withHeaders(headers, new DecodeStage(), pageStage(exchange, plan, injection, budget));
}

/** HTML that a script fetched must not come out of the cache for a navigation to the same URL. */
function mayBeCachedForPage({ environment, received }: Exchange): boolean {
  return (
    environment.ruleset.pageRules !== undefined && !/^text\/html/i.test(findHeader(received.headers, 'accept') ?? '')
  );
}

/** The headers of a 304 replace the cached ones, name by name. A policy of ours alone would displace the site's. */
function withListHeaders({ status, headers }: ResponseHead, { injection, csp, permissions }: PagePlan): string[] {
  const lines = (name: string, values: readonly string[]): string[] =>
    status === 304 && findHeader(headers, name.toLowerCase()) === undefined
      ? []
      : values.map((value) => `${name}: ${value}`);
  const kept = headers.filter((line) => !injection?.removedHeaders.some((name) => isHeader(line, name)));
  return [...kept, ...lines('Content-Security-Policy', csp), ...lines('Permissions-Policy', permissions)];
}

/** A 304 stands for a page that was changed under these very rules, so its headers must fit that page. */
function revalidated(exchange: Exchange, headers: readonly string[], plan: PagePlan): readonly string[] {
  const allowed = allowingInjection(exchange, headers, plan.injection);
  const marked = findHeader(headers, 'etag') === undefined ? allowed : withMarkedEtag(allowed, plan.version);
  return findHeader(headers, 'vary') === undefined ? marked : varyingByAccept(marked);
}

function showsPage({ request }: Exchange, status: number, headers: readonly string[]): boolean {
  if (isBodiless(status, canonicalMethod(request.method))) return false;
  if (REDIRECTS.includes(status) && findHeader(headers, 'location') !== undefined) return false;
  return !/^attachment/i.test(findHeader(headers, 'content-disposition') ?? '');
}

/** Why a page cannot be changed. An image or a PDF is no page, and has no such reason. */
function obstacleOf(status: number, type: string): string | undefined {
  if (type === '') return 'it has no Content-Type';
  if (/^application\/xhtml\+xml/i.test(type)) return 'it is XHTML';
  if (!HTML.test(type)) return undefined;
  if (status === 206) return 'it is only a part of the page';
  return /charset="?(?:utf-16|ucs-2|unicode(?!-?\d))/i.test(type) ? 'it is in UTF-16' : undefined;
}

const connectSource = ({ matched }: Exchange, { looksUp }: Injection): string | undefined =>
  looksUp ? lookupSource(matched) : undefined;

function allowingInjection(exchange: Exchange, headers: readonly string[], injection?: Injection): readonly string[] {
  if (!injection) return headers;
  const allowances = { ...injection.allowances, connect: connectSource(exchange, injection) };
  return headers.map((line) => {
    if (!isHeader(line, CSP) && !isHeader(line, `${CSP}-report-only`)) return line;
    return `${line.slice(0, line.indexOf(':'))}: ${allowInPolicies(headerValue(line), allowances)}`;
  });
}

function pageStage(exchange: Exchange, plan: PagePlan, injection: Injection, budget: BufferBudget): PageStage {
  const { markup, filters } = injection;
  const connect = connectSource(exchange, injection);
  // A policy in a <meta> comes after the markup, and so binds only the look-ups.
  const editPolicy = connect ? (policy: string) => allowInPolicies(policy, { connect }) : undefined;
  return new PageStage({
    injector: markup ? new Injector(markup, editPolicy) : undefined,
    remover: filters.length > 0 ? new ElementRemover(filters) : undefined,
    limit: bufferLimit(exchange.environment),
    budget,
    editHeaders: (headers) =>
      varyingByAccept(withMarkedEtag(allowingInjection(exchange, headers, injection), plan.version)),
    skip: (what, reason) => skip(exchange, what, reason),
  });
}

function skip({ skippedFilters, environment, target }: Exchange, name: string, reason: string): void {
  noteSkipped(skippedFilters, name, reason);
  environment.log.info?.(`${target.authority}${target.path} passes without ${name}: ${reason}`);
}
