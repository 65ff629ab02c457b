import type { Logger } from '../../base/logger.ts';
import type { ActionSet } from '../../engine/actions/action-set.ts';
import type { Ruleset } from '../../engine/ruleset.ts';
import type { RequestHead } from '../../message/head.ts';
import type { RequestFacts } from '../../message/request-facts.ts';
import type { Target } from '../../message/target.ts';
import type { ProxyState } from './proxy-state.ts';

/** All that rewriting needs from outside. Make one for each ruleset. */
export interface Environment {
  readonly ruleset: Ruleset;
  readonly state: ProxyState;
  readonly log: Logger;
  readonly allowExternalFilters: boolean;
  /** Milliseconds since 1970, as `Date.now`. */
  now(): number;
  /** From 0 up to 1, as `Math.random`. */
  random(): number;
}

/** The connection that a request came in on. */
export interface Client {
  /** An IP address; an IPv4 one is not in its mapped form. */
  readonly address: string;
  /** The proxy's end, as `ip:port` or `[ip]:port`. */
  readonly listenAddress: string;
  /** Inside an inspected connection: the target of its CONNECT. */
  readonly tunnel?: Target;
}

/** One request and its response. The steps fill it in; the proxy only reads it. */
export interface Exchange {
  readonly environment: Environment;
  readonly client: Client;
  /** The request as it came in. */
  readonly received: RequestHead;
  /** The URL that the rules were matched against. */
  readonly matched: Target;
  /** The actions for that URL, before any tag. */
  readonly matchedActions: ActionSet;
  /** The request began with the force prefix: nothing blocks or redirects it. */
  readonly forced: boolean;
  /** False while the proxy is toggled off. */
  readonly enabled: boolean;
  /** What the decision was given besides the URL. */
  readonly facts: RequestFacts;

  /** The request to send on. Its target is an absolute URL or a path, whichever came in or a filter made of it. */
  request: RequestHead;
  /** Where it goes. A header filter may have changed that. */
  target: Target;
  /** Tags change these as the exchange goes on. */
  actions: ActionSet;
  readonly tags: string[];
  /** False after `X-Filter: No`. */
  filtering: boolean;
  /** The client and the config both allow another request on this connection. */
  keepAlive: boolean;
}
