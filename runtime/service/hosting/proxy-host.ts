import type { Endpoint } from '../../base/endpoint.ts';
import type { ProxyObserver } from '../../proxy/options.ts';
import type { LoadedBundle } from '../rule-source.ts';

export interface DeviceObserver extends ProxyObserver {
  budgetSpent(): void;
}

/** Runs the proxy, in this process or in workers. */
export interface ProxyHost {
  /** Gives the addresses as they were bound. Without rules, nothing is let through. */
  start(rules: LoadedBundle | undefined, addresses: readonly Endpoint[]): Promise<Endpoint[]>;
  swap(rules: LoadedBundle): Promise<void>;
  /** Reads the password file again. */
  reopen(): Promise<void>;
  /** Resolves once the observer has received every record so far. */
  report(): Promise<void>;
  close(): Promise<void>;
}
