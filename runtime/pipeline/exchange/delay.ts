import type { ActionSet } from '../../engine/actions/action-set.ts';
import { leadingInteger } from './leading-integer.ts';

/** The longest time that a timer takes. */
const MAX_DELAY = 2 ** 31 - 1;

/** The pause of delay-response in milliseconds, or 0. */
export function responseDelay(actions: ActionSet): number {
  const parameter = actions.on['delay-response'];
  return parameter === undefined ? 0 : Math.min(Math.max(leadingInteger(parameter), 0), MAX_DELAY);
}
