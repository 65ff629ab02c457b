import type { RequestModifiers } from '../../engine/lists/modifiers.ts';
import { hostNameOf } from '../../engine/patterns/host-matcher.ts';
import { findHeader } from '../../message/head.ts';
import { parseTarget } from '../../message/target.ts';
import { isMethod } from '../exchange/destination.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { type Injection, injectionFor, versionOf } from './injection.ts';
import { isFrame, isNavigation } from './navigation.ts';

/** What the lists do to the response to one navigation. */
export interface PagePlan {
  readonly injection: Injection | undefined;
  /** The values of the headers to add. */
  readonly csp: readonly string[];
  readonly permissions: readonly string[];
  /** Goes into the ETag, so that a page cached under other rules is fetched anew. */
  readonly version: string;
}

/** The lists' modifiers for a request, unless the bundle has nothing for pages or it is switched off here. */
export function activeModifiers({ environment, decision, actions, request }: Exchange): RequestModifiers | undefined {
  const { pageRules, hasModifiers } = environment.ruleset;
  if (!pageRules && !hasModifiers) return undefined;
  const isOff = actions.on['ignore-page-rules'] || actions.on['pause-blocking'] || isMethod(request, 'CONNECT');
  return isOff ? undefined : decision?.modifiers;
}

export function planPage(exchange: Exchange, modifiers: RequestModifiers): PagePlan | undefined {
  const { received, matched, environment } = exchange;
  if (!isNavigation(received.headers) || modifiers.documentException()) return undefined;
  const index = exchange.filtering ? environment.ruleset.pageRules : undefined;
  const parent = isFrame(received.headers) ? parseTarget(findHeader(received.headers, 'referer') ?? '') : undefined;
  const injection =
    index &&
    injectionFor(index, {
      host: hostNameOf(matched),
      parentHost: parent && hostNameOf(parent),
      ...modifiers.hiding(),
    });
  const [csp, permissions] = [modifiers.csp(), modifiers.permissions()].map((found) => found.map(({ value }) => value));
  const hasHeaders = csp.length + permissions.length > 0;
  if (!injection && !hasHeaders) return undefined;
  const version = injection && !hasHeaders ? injection.version : versionOf([injection?.version, csp, permissions]);
  return { injection, csp, permissions, version };
}
