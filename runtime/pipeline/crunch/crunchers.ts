// "Crunching" is Privoxy's word for answering a request in place of its server.

import { hideCredentials } from '../../base/secrets.ts';
import type { ActionSet } from '../../engine/actions/action-set.ts';
import type { Actions } from '../../engine/actions/table.ts';
import { hasPort, parsePorts } from '../../engine/patterns/ports.ts';
import { findHeader } from '../../message/head.ts';
import { describeActions } from '../exchange/describe-actions.ts';
import { isMethod } from '../exchange/destination.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { answerBlocked } from '../page-rules/blocked-requests.ts';
import { removeParameters } from '../page-rules/clean-url.ts';
import { answerLookup } from '../page-rules/lookup.ts';
import { activeModifiers } from '../page-rules/page-plan.ts';
import { builtInPage, isBuiltInHost } from '../pages/router.ts';
import { refusedConnectResponse } from '../responses/blocks.ts';
import { type Content, type LocalResponse, localResponse, redirectTo } from '../responses/local-response.ts';
import { redirectLocation } from './redirects.ts';
import { checkTrust } from './trust.ts';

const NOT_IMPLEMENTED: Content = {
  status: 501,
  reason: 'Not Implemented',
  type: 'text/html',
  body: '',
  cacheable: true,
};

export function limitConnect(exchange: Exchange): LocalResponse | undefined {
  const ports = exchange.actions.on['limit-connect'];
  if (ports === undefined || !isMethod(exchange.request, 'CONNECT')) return undefined;
  if (!mayCrunch(exchange) || hasPort(parsePorts(ports), exchange.target.port)) return undefined;
  return logged(exchange, 'Blocked', refusedConnectResponse(exchange));
}

/** An inspected CONNECT is never crunched: the requests inside it are. */
export function isInspected({ request, actions, target }: Exchange): boolean {
  return isMethod(request, 'CONNECT') && (actions.on['https-inspection'] === true || isBuiltInHost(target.host));
}

/** The first cruncher that has an answer gives it. */
export function crunchRequest(exchange: Exchange): LocalResponse | undefined {
  const { ruleset, log } = exchange.environment;
  log.actions?.(`${describeActions(exchange.actions.on).join(' ')} for ${hideCredentials(exchange.target.url)}`);
  const isPage = isBuiltInHost(exchange.target.host);
  if (isPage && !ruleset.settings['allow-cgi-request-crunching']) return page(exchange);
  return (
    lastHop(exchange) ??
    answerLookup(exchange) ??
    block(exchange) ??
    distrust(exchange) ??
    redirect(exchange, exchange.actions.on) ??
    (isPage ? page(exchange) : cleanUrl(exchange))
  );
}

/** A list's `header=` rule blocks a request once its response's head has come. */
export function crunchResponse(exchange: Exchange, headers: readonly string[]): LocalResponse | undefined {
  const rule = mayCrunch(exchange) ? activeModifiers(exchange)?.blockedByHeaders(headers) : undefined;
  if (!rule) return undefined;
  exchange.modifierRule = rule;
  return logged(exchange, 'Blocked', answerBlocked(exchange));
}

/** After tags from a body or a response. Only a redirect that those tags switched on counts. */
export function crunchAgain(exchange: Exchange, earlier: ActionSet): LocalResponse | undefined {
  if (exchange.actions === earlier) return undefined;
  const { on } = exchange.actions;
  const ifNew = (name: 'redirect' | 'fast-redirects') => (on[name] === earlier.on[name] ? undefined : on[name]);
  return (
    block(exchange) ?? redirect(exchange, { redirect: ifNew('redirect'), 'fast-redirects': ifNew('fast-redirects') })
  );
}

function mayCrunch({ enabled, forced }: Exchange): boolean {
  return enabled && !forced;
}

function page(exchange: Exchange): LocalResponse | undefined {
  return logged(exchange, 'CGI Call', builtInPage(exchange));
}

/** A TRACE or OPTIONS that is meant for the proxy itself. */
function lastHop(exchange: Exchange): LocalResponse | undefined {
  const { request } = exchange;
  if (!isMethod(request, 'TRACE') && !isMethod(request, 'OPTIONS')) return undefined;
  if (Number.parseInt(findHeader(request.headers, 'max-forwards') ?? '', 10) !== 0) return undefined;
  return logged(exchange, 'Unsupported HTTP feature', localResponse(exchange, 'failed', NOT_IMPLEMENTED));
}

function block(exchange: Exchange): LocalResponse | undefined {
  if (exchange.actions.on.block === undefined || !mayCrunch(exchange)) return undefined;
  return logged(exchange, 'Blocked', answerBlocked(exchange));
}

function distrust(exchange: Exchange): LocalResponse | undefined {
  return mayCrunch(exchange) ? logged(exchange, 'Untrusted', checkTrust(exchange)) : undefined;
}

function redirect(exchange: Exchange, actions: Actions): LocalResponse | undefined {
  const location = mayCrunch(exchange) ? redirectLocation(exchange, actions) : undefined;
  if (location === undefined) return undefined;
  return logged(exchange, 'Redirected', localResponse(exchange, 'redirected', redirectTo(location)));
}

function cleanUrl(exchange: Exchange): LocalResponse | undefined {
  return mayCrunch(exchange) ? logged(exchange, 'Redirected', removeParameters(exchange)) : undefined;
}

function logged(exchange: Exchange, why: string, response: LocalResponse | undefined): LocalResponse | undefined {
  if (response) exchange.environment.log.crunch?.(`${why}: ${hideCredentials(exchange.target.url)}`);
  return response;
}
