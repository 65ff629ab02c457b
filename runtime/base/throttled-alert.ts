import type { Logger } from './logger.ts';

const ALERT_INTERVAL_MS = 60_000;
const lastAlerts = new WeakMap<Logger, Map<string, number>>();

/** For a fault that every connection would report again: an alert once a minute for each `kind`, and else an error. */
export function throttledAlert(log: Logger, kind: string, message: string): void {
  const times = lastAlerts.get(log) ?? new Map<string, number>();
  if (performance.now() - (times.get(kind) ?? -ALERT_INTERVAL_MS) < ALERT_INTERVAL_MS) {
    log.error?.(message);
    return;
  }
  lastAlerts.set(log, times.set(kind, performance.now()));
  log.alert(message);
}
