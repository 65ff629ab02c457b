import type { UpdateResult } from './updater.ts';

/** The body of `/status`. */
export interface DeviceStatus {
  /** Rules are active, the workers can serve, and the proxy is not stopping. A failed update does not count against it. */
  readonly healthy: boolean;
  readonly revision: string | null;
  readonly serial: number | null;
  readonly source: string;
  readonly loadedAt: Date | null;
  readonly lastPoll: Date | null;
  readonly lastError: string | null;
  readonly updates: Readonly<Record<UpdateResult, number>>;
  readonly listening: readonly string[];
  readonly workers: number;
  readonly version: string;
  readonly startedAt: Date;
}
