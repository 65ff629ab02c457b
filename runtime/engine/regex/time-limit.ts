import { OutOfTime } from '../../base/budget.ts';
import { runWithWatchdog } from '../../base/watchdog.ts';

export function withTimeLimit(milliseconds: number, work: () => void): void {
  if (!runWithWatchdog(milliseconds, work)) throw new OutOfTime();
}
