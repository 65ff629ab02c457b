import type { LookupFunction } from 'node:net';
import type { Logger } from '../base/logger.ts';
import type { ProxyState } from '../pipeline/exchange/proxy-state.ts';
import type { PasswordCheck } from './access/password-check.ts';

/** How a request ended. `local` is a built-in page; `failed` is an error page or a connection that was cut. */
export type RequestOutcome = 'forwarded' | 'tunnelled' | 'blocked' | 'redirected' | 'local' | 'failed';

/** Hears of the proxy's work, for metrics. Without one the proxy takes no times. */
export interface ProxyObserver {
  /** `seconds` run from the request's head to the response's last byte, or to the opening of a tunnel. */
  requestEnded(outcome: RequestOutcome, seconds: number): void;
  bodyFiltered(seconds: number): void;
}

/** What belongs to one device and not to its rules. */
export interface ProxyOptions {
  readonly log: Logger;
  readonly state: ProxyState;
  /** Overrides the rules' `ca-directory`. */
  readonly caDirectory?: string;
  /** Opens an encrypted CA key. */
  readonly caPassword?: string;
  /** With this, every client must give a password. */
  readonly passwords?: PasswordCheck;
  readonly allowExternalFilters?: boolean;
  readonly observer?: ProxyObserver;
  /** Stands in for `dns.lookup`. */
  readonly lookup?: LookupFunction;
}
