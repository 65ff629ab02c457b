import type { Endpoint } from '../base/endpoint.ts';
import type { Subnet } from '../transport/net/subnets.ts';
import type { LogFormatName } from './log/log-format.ts';
import type { LogfilePolicy } from './log/process-log.ts';

/** What belongs to one device and not to its rules. It is plain data, so that it can go to a worker. */
export interface DeviceOptions {
  /** Where this is empty, the rules say where to listen. */
  readonly listen: readonly Endpoint[];
  /** Where clients speak TLS to the proxy, with the certificate and the key in these files. */
  readonly tls?: { readonly listen: readonly Endpoint[]; readonly certificateFile: string; readonly keyFile: string };
  /** Connections from these begin with a PROXY header. */
  readonly balancers: readonly Subnet[];
  readonly drainSeconds: number;
  readonly stopTimeoutSeconds: number;
  readonly admin?: Endpoint;
  /** The secret for the request log and the console. */
  readonly adminToken?: string;
  readonly requestLogSize?: number;
  readonly workers: number;
  readonly caDirectory?: string;
  readonly caPassword?: string;
  readonly authFile?: string;
  readonly allowExternalFilters: boolean;
  readonly logFormat: LogFormatName;
  readonly logfilePolicy: LogfilePolicy;
  readonly processName?: string;
  readonly pidfile?: string;
  /** `USER[.GROUP]`, taken on once the ports are open. */
  readonly user?: string;
}

/** Where bundles may come from, and how they are fetched. */
export interface UpdateOptions {
  readonly publicKeyFiles: readonly string[];
  readonly allowUnsigned: boolean;
  readonly pollSeconds: number;
  /** Secrets for the bundle's own origin, with names in lower case. */
  readonly bundleHeaders: Readonly<Record<string, string>>;
  readonly stateDir?: string;
}
