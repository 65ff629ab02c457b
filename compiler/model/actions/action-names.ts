import { ACTION_NAMES, type ActionName } from '../../../runtime/engine/actions/table.ts';

const SYNONYMS: Readonly<Record<string, ActionName>> = {
  'hide-referer': 'hide-referrer',
  'prevent-keeping-cookies': 'session-cookies-only',
  'filter-client-headers': 'client-header-filter',
  'filter-server-headers': 'server-header-filter',
};

const SPELLINGS = new Map([...ACTION_NAMES.map((name) => [name, name] as const), ...Object.entries(SYNONYMS)]);

const RETIRED = new Set([
  'inspect-jpegs',
  'kill-popups',
  'send-wafer',
  'wafer',
  'send-vanilla-wafer',
  'vanilla-wafer',
  'treat-forbidden-connects-like-blocks',
]);

/** The action that a signed name such as `+Hide-Referer` stands for. It wins over an alias of the same name. */
export function builtInAction(written: string): ActionName | undefined {
  return written[0] === '+' || written[0] === '-' ? SPELLINGS.get(written.slice(1).toLowerCase()) : undefined;
}

/** Privoxy does not look at the first character here. */
export const isRetired = (written: string): boolean => RETIRED.has(written.slice(1).toLowerCase());
