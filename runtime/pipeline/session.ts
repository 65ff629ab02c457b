import type { Logger } from '../base/logger.ts';
import type { Timers } from '../base/timers.ts';
import type { RequestHead } from '../message/head.ts';
import type { RequestRecord } from '../message/request-record.ts';
import type { Connect } from '../message/streams.ts';
import type { BufferBudget } from './bodies/body-buffer.ts';
import type { Client, Environment, Exchange } from './exchange/exchange.ts';
import type { Router } from './router.ts';

/** A ruleset, made ready to serve. A request keeps the one that it began with. */
export interface ActiveRules {
  /** Absent until the first ruleset has come. */
  readonly environment: Environment | undefined;
  readonly router: Router;
  /** The seconds of silence after which a request is given up. */
  readonly idleTimeoutSeconds: number;
}

/** Hears of each request once. Without one the proxy takes no times. */
export interface ProxyObserver {
  requestEnded(record: RequestRecord): void;
}

/** All that a transaction needs from the client's connection, and from the proxy behind it. */
export interface Session {
  readonly client: Client;
  /** Those in force now. */
  readonly rules: ActiveRules;
  readonly log: Logger;
  readonly observer: ProxyObserver | undefined;
  readonly timers: Timers;
  readonly budget: BufferBudget;
  readonly connect: Connect;
  /** Checks that the client may make this request. Gives the head without the proxy's own password, or throws. */
  admit(head: RequestHead): RequestHead | Promise<RequestHead>;
  /**
   * Takes the server's place behind a CONNECT. It calls `accept` when it is ready for the client's bytes, and resolves
   * once the client has begun to speak to it.
   */
  inspect(exchange: Exchange, accept: () => void): Promise<void>;
}
