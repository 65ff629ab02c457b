import { adjustTimer } from '../support/timers.ts';

export default (pattern?: string, delay?: string, factor?: string): void =>
  adjustTimer('setInterval', pattern, delay, factor);
