import { defineProperty } from './natives.ts';

/** Gives one object values of its own for properties that its class makes read-only. */
export function shadowProperties<Target extends object>(target: Target, values: Record<string, unknown>): Target {
  for (const [name, value] of Object.entries(values)) defineProperty(target, name, { value, configurable: true });
  return target;
}
