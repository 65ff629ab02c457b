import type { Ruleset } from '../engine/ruleset.ts';

/** A bundle that has been verified and opened. */
export interface Rules {
  readonly bytes: Uint8Array;
  readonly ruleset: Ruleset;
  /** The config's `ca-password`, where the rules were compiled on this device. */
  readonly caPassword?: string;
}

/** `current`: the rules in force are the source's newest. `untouched`: there was no reason to look. */
export type Finding = Rules | 'current' | 'untouched';

/** Where a device gets its rules: a file, a URL, or the compiler. Errors have a message of one line. */
export interface RuleSource {
  /** Safe to show. */
  readonly name: string;
  /** The rules to start with, if there are any yet. An error ends the program. */
  first(): Promise<Rules | undefined>;
  /** Looks for new rules; when `forced`, even if nothing seems changed. After an error the rules in force stay. */
  next(forced: boolean): Promise<Finding>;
  /** How many milliseconds to wait before the next look. */
  pause(): number;
}
