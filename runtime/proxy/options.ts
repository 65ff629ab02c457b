import type { LookupFunction } from 'node:net';
import type { SecureContext } from 'node:tls';
import type { Logger } from '../base/logger.ts';
import type { ProxyState } from '../pipeline/exchange/proxy-state.ts';
import type { ProxyObserver } from '../pipeline/session.ts';
import type { Subnet } from '../transport/net/subnets.ts';
import type { PasswordCheck } from './access/password-check.ts';

export type { ProxyObserver };

/** What belongs to one device and not to its rules. */
export interface ProxyServerOptions {
  readonly log: Logger;
  readonly state: ProxyState;
  /** Overrides the rules' `ca-directory`. */
  readonly caDirectory?: string;
  /** Opens an encrypted CA key. */
  readonly caPassword?: string;
  /** With this, every client must give a password. */
  readonly passwords?: PasswordCheck;
  /** The certificate for listeners on which clients speak TLS. */
  readonly listenerTls?: SecureContext;
  /** Connections from these begin with a PROXY header. */
  readonly balancers?: readonly Subnet[];
  readonly allowExternalFilters?: boolean;
  readonly observer?: ProxyObserver;
  /** Stands in for `dns.lookup`. */
  readonly lookup?: LookupFunction;
}
