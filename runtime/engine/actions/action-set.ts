import type { Actions } from './table.ts';

/**
 * The merged actions for a request. Equal sets of one ruleset are mostly the same object, so a plan derived from one
 * can be kept in a WeakMap.
 */
export interface ActionSet {
  /** Values are byte strings. */
  readonly on: Actions;
  /** The last values of two actions that Privoxy reads even after they were switched off. */
  readonly lastBlockReason: string | undefined;
  readonly lastContentType: string | undefined;
}
