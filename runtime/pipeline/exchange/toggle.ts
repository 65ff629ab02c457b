import type { Environment } from './exchange.ts';

/** Whether actions apply. The toggle page counts only for as long as the config allows it. */
export function isEnabled({ ruleset: { settings }, state }: Environment): boolean {
  return settings['enable-remote-toggle'] ? (state.enabled ?? settings.toggle) : settings.toggle;
}
