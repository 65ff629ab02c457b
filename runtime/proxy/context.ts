import type { Socket } from 'node:net';
import type { Timers } from '../base/timers.ts';
import type { Ruleset } from '../engine/ruleset.ts';
import { DEFAULT_SETTINGS, type Settings } from '../engine/settings/settings.ts';
import type { BufferBudget } from '../pipeline/bodies/body-buffer.ts';
import { Router } from '../pipeline/router.ts';
import type { ActiveRules } from '../pipeline/session.ts';
import { idleTimeoutSeconds } from '../transport/context.ts';
import type { ServerPool } from '../transport/upstream/server-pool.ts';
import { AccessRules } from './access/access-rules.ts';
import type { Inspector } from './inspector.ts';
import type { ProxyServerOptions } from './options.ts';

export interface ProxyRules extends ActiveRules {
  readonly settings: Settings;
  readonly access: AccessRules;
}

/** What all the connections of one proxy share. */
export interface ProxyContext {
  readonly options: ProxyServerOptions;
  readonly rules: ProxyRules;
  readonly stopping: boolean;
  readonly timers: Timers;
  readonly budget: BufferBudget;
  /** The idle server connections of `connection-sharing`. */
  readonly sharedPool: ServerPool;
  readonly inspector: Inspector;
  isLoop(outgoing: Socket, port: number): boolean;
}

export function prepareRules(
  ruleset: Ruleset | undefined,
  options: ProxyServerOptions,
  inspector: Inspector,
  replaced?: ProxyRules,
): ProxyRules {
  const { state, log, lookup, allowExternalFilters = false } = options;
  const settings = ruleset?.settings ?? DEFAULT_SETTINGS;
  const caCertificate = (): string | undefined => inspector.caCertificate(settings);
  return {
    environment: ruleset && {
      ruleset,
      state,
      log,
      allowExternalFilters,
      caCertificate,
      now: Date.now,
      random: Math.random,
    },
    settings,
    router: new Router(settings.forwards),
    access: new AccessRules(settings.accessRules, log, lookup, replaced?.access),
    idleTimeoutSeconds: idleTimeoutSeconds(settings),
  };
}
