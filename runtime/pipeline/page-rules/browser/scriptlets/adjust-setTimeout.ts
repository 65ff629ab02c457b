import { adjustTimer } from '../support/timers.ts';

export default (pattern?: string, delay?: string, factor?: string): void =>
  adjustTimer('setTimeout', pattern, delay, factor);
