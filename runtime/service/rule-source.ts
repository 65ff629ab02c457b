import type { Ruleset } from '../engine/ruleset.ts';

/** A bundle that has been verified and opened. */
export interface LoadedBundle {
  readonly bytes: Uint8Array;
  readonly ruleset: Ruleset;
  /** The config's `ca-password`, where the rules were compiled on this device. */
  readonly caPassword?: string;
}

/** `current`: the active rules are the source's newest. `untouched`: no file has changed, so nothing was read. */
export type CheckResult = LoadedBundle | 'current' | 'untouched';

/** Where a device gets its rules: a file, a URL, or the compiler. Errors have a message of one line. */
export interface RuleSource {
  /** Holds no secret, so it may be logged. */
  readonly name: string;
  /** The rules to start with, if there are any yet. An error ends the program. */
  first(): Promise<LoadedBundle | undefined>;
  /** Checks for an update; when `forced`, even if nothing seems changed. After an error the active rules stay. */
  next(forced: boolean): Promise<CheckResult>;
  /** How many milliseconds to wait before the next update check. */
  pause(): number;
}
