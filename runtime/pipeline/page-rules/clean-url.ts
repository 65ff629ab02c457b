import { isMethod } from '../exchange/destination.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { type LocalResponse, localResponse } from '../responses/local-response.ts';
import { isNavigation } from './navigation.ts';
import { activeModifiers } from './page-plan.ts';

const withQuery = (url: string, query: string): string => url.split('?', 1)[0] + query;

/**
 * Carries out `removeparam`. A page is redirected, so that its address is clean too. Any other request is changed on its
 * way, since a redirect can cost it its body, its method or its CORS preflight.
 */
export function removeParameters(exchange: Exchange): LocalResponse | undefined {
  const { request, target, matched } = exchange;
  // A header filter that has sent the request elsewhere has the last word.
  const cleaned = target.url === matched.url ? activeModifiers(exchange)?.cleanUrl() : undefined;
  if (!cleaned) return undefined;
  const query = /\?.*/s.exec(cleaned.value)?.[0] ?? '';
  const path = withQuery(target.path, query);
  if (isMethod(request, 'GET') && isNavigation(exchange.received.headers)) {
    exchange.modifierRule = cleaned.rule;
    const location = `${target.scheme}://${target.authority}${path}`;
    return localResponse(exchange, 'redirected', { status: 307, reason: 'Temporary Redirect', body: '', location });
  }
  exchange.target = { ...target, path, url: withQuery(target.url, query) };
  exchange.request = { ...request, target: withQuery(request.target, query) };
  return undefined;
}
