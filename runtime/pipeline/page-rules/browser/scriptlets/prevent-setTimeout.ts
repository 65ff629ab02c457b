import { preventTimer } from '../support/timers.ts';

export default (pattern?: string, delay?: string): void => preventTimer('setTimeout', pattern, delay);
