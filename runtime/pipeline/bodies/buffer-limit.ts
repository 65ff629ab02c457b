import { constants } from 'node:buffer';
import type { Environment } from '../exchange/exchange.ts';

/** The largest body that is filtered, in bytes. Filters read it as a string, so it can be no longer than one. */
export function bufferLimit({ ruleset }: Environment): number {
  return Math.min(Math.max(ruleset.settings['buffer-limit'] * 1024, 1), constants.MAX_STRING_LENGTH);
}
