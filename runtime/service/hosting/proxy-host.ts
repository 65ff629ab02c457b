import type { ListenAddress } from '../../proxy/listeners.ts';
import type { ProxyObserver } from '../../proxy/options.ts';
import type { Credentials } from '../credentials.ts';
import type { LoadedBundle } from '../rule-source.ts';

export interface DeviceObserver extends ProxyObserver {
  budgetSpent(): void;
}

export interface HostSetup {
  /** Without rules, nothing is let through. */
  readonly rules: LoadedBundle | undefined;
  readonly addresses: readonly ListenAddress[];
  readonly credentials: Credentials;
}

/** Runs the proxy, in this process or in workers. */
export interface ProxyHost {
  /** False while no worker is serving, or a dead one cannot be replaced. */
  readonly healthy: boolean;
  /** Gives the addresses as they were bound. */
  start(setup: HostSetup): Promise<readonly ListenAddress[]>;
  swap(rules: LoadedBundle): Promise<void>;
  /** Acts on SIGHUP: takes the new credentials, and has the workers reopen the log file. */
  reopen(credentials: Credentials): Promise<void>;
  /** Resolves once the observer has received every record so far. */
  report(): Promise<void>;
  /** Goes on serving, but keeps no client's connection open after a response. */
  drain(): Promise<void>;
  close(): Promise<void>;
}
