import type { JobVariables } from '../../engine/regex/variables.ts';
import type { Exchange } from './exchange.ts';

/** What `$url` and its kin stand for in dynamic jobs and external filters. */
export function variablesOf({ request, target, client }: Exchange): JobVariables {
  return {
    url: request.target,
    path: target.path,
    host: target.host,
    origin: client.address,
    'listen-address': client.listenAddress,
  };
}
