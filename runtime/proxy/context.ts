import type { Socket } from 'node:net';
import type { Ruleset } from '../engine/ruleset.ts';
import { DEFAULT_SETTINGS, type Settings } from '../engine/settings/settings.ts';
import { bufferLimit } from '../pipeline/bodies/buffer-limit.ts';
import type { Environment } from '../pipeline/exchange/exchange.ts';
import { Router } from '../pipeline/router.ts';
import type { Timers } from '../transport/net/timers.ts';
import type { InspectionTls } from '../transport/tls/inspection.ts';
import { AccessRules } from './access/access-rules.ts';
import type { BufferBudget } from './body-buffer.ts';
import type { ProxyOptions } from './options.ts';
import type { ServerPool } from './server-pool.ts';

/** A ruleset, made ready to serve. A request keeps the one that it began with. */
export interface Rules {
  /** Absent until the first ruleset has come. */
  readonly environment: Environment | undefined;
  readonly settings: Settings;
  readonly router: Router;
  readonly access: AccessRules;
  /** Seconds of silence after which a request is given up. */
  readonly patience: number;
  /** The largest body that is held whole, in bytes. */
  readonly bufferLimit: number;
}

/** What all the connections of one proxy share. */
export interface ProxyContext {
  readonly options: ProxyOptions;
  readonly rules: Rules;
  readonly stopping: boolean;
  readonly timers: Timers;
  readonly budget: BufferBudget;
  /** The idle server connections of `connection-sharing`. */
  readonly sharedPool: ServerPool;
  /** Rejects with one line if the CA cannot be used. */
  loadInspection(settings: Settings): Promise<InspectionTls>;
  isLoop(outgoing: Socket): boolean;
}

export function prepareRules(ruleset: Ruleset | undefined, options: ProxyOptions): Rules {
  const { state, log, lookup, allowExternalFilters = false } = options;
  const settings = ruleset?.settings ?? DEFAULT_SETTINGS;
  const environment = ruleset && { ruleset, state, log, allowExternalFilters, now: Date.now, random: Math.random };
  return {
    environment,
    settings,
    router: new Router(settings.forwards),
    access: new AccessRules(settings.accessRules, log, lookup),
    patience: Math.max(1, settings['socket-timeout']),
    bufferLimit: environment ? bufferLimit(environment) : 0,
  };
}
