import type { RequestHead } from '../message/head.ts';
import type { HopByHop } from '../message/streams.ts';
import type { Target } from '../message/target.ts';
import { clientTagNames } from './exchange/client-tags.ts';
import { findDestination } from './exchange/destination.ts';
import type { Client, Environment, Exchange } from './exchange/exchange.ts';
import { asksForForce, withoutForcePrefix } from './exchange/force.ts';
import { isEnabled } from './exchange/toggle.ts';
import { errorResponse } from './responses/errors.ts';
import type { LocalResponse } from './responses/local-response.ts';

/** Finds where a request goes, whether it is forced, and the actions for its URL. */
export function beginExchange(
  environment: Environment,
  client: Client,
  received: RequestHead,
  hopByHop: HopByHop,
): Exchange | LocalResponse {
  const { ruleset } = environment;
  const sent = findDestination(received, client.tunnel, ruleset.settings['accept-intercepted-requests']);
  if (typeof sent === 'string') return errorResponse(sent);

  const forced = isForced(environment, sent);
  const target = forced ? withoutForcePrefix(sent) : sent;
  // Filters see an intercepted request in proxy form, and an inspected one as it came.
  const written = client.tunnel && received.target[0] === '/' ? target.path : target.url;
  const enabled = isEnabled(environment);
  const clientTags = clientTagNames(environment, client, received.headers);
  const facts = { headers: received.headers, method: received.method, clientTags };
  const decision = enabled ? ruleset.decide(target, facts) : undefined;
  const actions = decision?.actions ?? ruleset.noActions;
  return {
    environment,
    client,
    received,
    matched: target,
    decision,
    matchedActions: actions,
    forced,
    enabled,
    facts,
    hopByHop,
    request: written === received.target ? received : { ...received, target: written },
    target,
    actions,
    tags: [],
    filtering: true,
    skippedFilters: [],
    filterSeconds: undefined,
  };
}

function isForced({ ruleset, log }: Environment, target: Target): boolean {
  if (!asksForForce(target)) return false;
  const enforced = ruleset.settings['enforce-blocks'];
  log.force?.(`${enforced ? 'Ignored force prefix in' : 'Enforcing'} request: ${target.authority}${target.path}`);
  return !enforced;
}
