// The options that change a request or a response, and the one that tests a response.
import type { Conditions } from './draft.ts';
import { compileRegex } from './draft.ts';

const REGEX = /^\/(.+)\/(i?)$/s;

const SHORTHANDS: Readonly<Record<string, NonNullable<Conditions['modifier']>>> = {
  empty: ['redirect', 'empty'],
  mp4: ['redirect', 'noop-1s.mp4'],
  'inline-script': ['csp', "script-src 'unsafe-eval' * blob: data:"],
  'inline-font': ['csp', 'font-src *'],
};

export const isModifier = (name: string): boolean =>
  Object.hasOwn(SHORTHANDS, name) || /^(?:redirect(?:-rule)?|removeparam|csp|permissions)$/.test(name);

/** Gives false if the value is not allowed. Only an exception and `removeparam` may go without one. */
export function readModifier(name: string, written: string | undefined, conditions: Conditions): boolean {
  if (conditions.modifier || /[\0-\x1f\x7f]/.test(written ?? '')) return false;
  const [modifier, value] = SHORTHANDS[name] ?? [name, (written ?? '').replaceAll('\\,', ',').trim()];
  if (modifier === 'removeparam') return readParameter(value, conditions);
  if (value === '' && !conditions.exception) return false;
  if (modifier === 'redirect' || modifier === 'redirect-rule') {
    // An exception only cancels the stand-in, under either name.
    conditions.modifier = [conditions.exception ? 'redirect-rule' : modifier, value];
    return /^[\w./:-]*$/.test(value);
  }
  conditions.modifier = modifier === 'csp' ? ['csp', value] : ['permissions', value.replace(/ *\| */g, ', ')];
  // A report would tell the list's author which pages the user visits.
  return /^[ -~]*$/.test(value) && !/(?:^|[;,]) *report-(?:to|uri)\b/i.test(value);
}

function readParameter(value: string, conditions: Conditions): boolean {
  conditions.modifier = ['removeparam', value];
  const name = value.replace(/^~/, '');
  const regex = REGEX.exec(name);
  if (!regex) return !/[|=]|^\//.test(name) && value !== '~';
  conditions.parameterRegex = compileRegex(regex[1], regex[2] === 'i');
  return conditions.parameterRegex !== undefined;
}

/** `name`, `name:text` with `*` and `?`, or `name:/regex/`. A `~` before the value negates it. */
export function readHeader(written: string, conditions: Conditions): boolean {
  const found = /^([\w-]+)(?::(~?)(.*))?$/s.exec(written.replaceAll('\\,', ','));
  if (!found || conditions.header) return false;
  const [, name, not, value = ''] = found;
  const regex = REGEX.exec(value);
  const source = regex?.[1] ?? value.replace(/\\[*?]|[^\w ]/g, wildcardToRegex);
  const program = value === '' ? null : compileRegex(source, regex?.[2] !== '');
  if (program !== undefined) conditions.header = [name.toLowerCase(), program, not === '~'];
  return program !== undefined;
}

function wildcardToRegex(token: string): string {
  if (token.length > 1) return token;
  return token === '*' ? '.*' : token === '?' ? '.' : `\\x${token.charCodeAt(0).toString(16).padStart(2, '0')}`;
}
