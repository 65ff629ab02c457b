import type { Logger } from '../../base/logger.ts';
import type { ActionSet } from '../../engine/actions/action-set.ts';
import type { RequestDecision, Ruleset } from '../../engine/ruleset.ts';
import type { RequestHead } from '../../message/head.ts';
import type { Match } from '../../message/match.ts';
import type { RequestFacts } from '../../message/request-facts.ts';
import type { SkippedFilter } from '../../message/request-record.ts';
import type { HopByHop } from '../../message/streams.ts';
import type { Target } from '../../message/target.ts';
import type { ProxyState } from './proxy-state.ts';

/** All that the steps need from outside. Make one for each ruleset. */
export interface Environment {
  readonly ruleset: Ruleset;
  readonly state: ProxyState;
  readonly log: Logger;
  readonly allowExternalFilters: boolean;
  /** The certificate of the CA for HTTPS inspection, in PEM, if there is a usable one. */
  caCertificate?(): string | undefined;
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
  /** Inside an inspected connection: the target of its CONNECT, with the scheme that is spoken inside. */
  readonly tunnel?: Target;
  /** That CONNECT had `+ignore-certificate-errors`. */
  readonly ignoresCertificateErrors?: boolean;
}

/** One request and its response. The steps fill it in; the proxy only reads it. */
export interface Exchange {
  readonly environment: Environment;
  readonly client: Client;
  /** The request as it came in. */
  readonly received: RequestHead;
  /** The URL that the rules were matched against. */
  readonly matched: Target;
  /** What the rules say about that URL. Absent while the proxy is toggled off. */
  readonly decision: RequestDecision | undefined;
  /** The actions for that URL, before any tag. */
  readonly matchedActions: ActionSet;
  /** The request began with the force prefix: nothing blocks or redirects it. */
  readonly forced: boolean;
  /** False while the proxy is toggled off. */
  readonly enabled: boolean;
  /** What the decision was given besides the URL. */
  readonly facts: RequestFacts;
  /** The rules of the client's codec. */
  readonly hopByHop: HopByHop;

  /** The request to send on. Its target is an absolute URL or a path, whichever came in or a filter made of it. */
  request: RequestHead;
  /** Where it goes. A header filter may have changed that. */
  target: Target;
  /** Tags change these as the exchange goes on. */
  actions: ActionSet;
  readonly tags: string[];
  /** False after `X-Filter: No`. */
  filtering: boolean;
  /** These two are for the request's record. */
  readonly skippedFilters: SkippedFilter[];
  filterSeconds: number | undefined;
  /** The list rule whose `removeparam` redirected the request, or whose `header` blocked its response. */
  modifierRule?: Match;
}
