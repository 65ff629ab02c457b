import type { FileCopies } from '../../base/privileged-files.ts';
import type { RequestRecord } from '../../message/request-record.ts';
import type { StateChange } from '../../pipeline/exchange/proxy-state.ts';
import type { ListenAddress } from '../../proxy/listeners.ts';
import type { Credentials } from '../credentials.ts';
import type { DeviceOptions } from '../options.ts';
import type { LoadedBundle } from '../rule-source.ts';

/** Set to the primary's process id in each worker. Anything that a worker starts has another parent. */
export const WORKER_VARIABLE = 'PRIVET_WORKER_OF';

export const isWorker = (): boolean => process.env[WORKER_VARIABLE] === String(process.ppid);

/** The primary has verified these bytes. */
export type SentBundle = Omit<LoadedBundle, 'ruleset'>;

export interface StartCommand {
  readonly kind: 'start';
  readonly options: DeviceOptions;
  readonly rules: SentBundle | undefined;
  /** The ports that the primary holds. */
  readonly bound: readonly ListenAddress[];
  readonly credentials: Credentials;
  readonly privilegedFiles: FileCopies;
  readonly state: readonly StateChange[];
  readonly observed: boolean;
}

/** A worker executes these in order, and answers each with `done` or `failed`. */
export type Command =
  | StartCommand
  | { readonly kind: 'swap'; readonly rules: SentBundle }
  | { readonly kind: 'state'; readonly change: StateChange }
  | { readonly kind: 'reopen'; readonly credentials: Credentials }
  | { readonly kind: 'report' | 'drain' | 'close' };

/** Comes with a client's socket, and is answered at once with `accepted`. */
export interface Handover {
  readonly kind: 'connection';
  readonly listener: ListenAddress;
}

/** What a worker has seen since its last report. The metrics live in the primary, so they outlast a worker. */
export interface Observations {
  readonly requests: RequestRecord[];
  budgetsSpent: number;
}

export type WorkerMessage =
  | { readonly kind: 'ready' }
  | { readonly kind: 'done' }
  | { readonly kind: 'accepted' }
  | { readonly kind: 'failed'; readonly cause: string }
  | { readonly kind: 'state'; readonly change: StateChange }
  | { readonly kind: 'files'; readonly files: FileCopies }
  | { readonly kind: 'observed'; readonly observations: Observations };
