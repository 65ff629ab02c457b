import { quote } from '../../../grammar/source/diagnostic.ts';
import { displayText } from '../../../runtime/base/byte-string.ts';
import { parseConfigInteger } from '../../../runtime/base/c-integer.ts';
import type { ValueRule } from '../../../runtime/engine/settings/directives.ts';
import { INTEGER, valueSchema } from '../../../runtime/engine/settings/settings-schema.ts';
import type { ConfigLine } from '../../load/config-line.ts';
import { fitsSchema } from '../fits-schema.ts';
import { CONFIG_CODES } from './codes.ts';

type Value = boolean | number | string;

const SWITCH_VALUES = new Map([
  ['0', false],
  ['1', true],
]);

/** The value of a line's argument. A bad or missing one is reported, and gives `undefined`. */
export function readValue(line: ConfigLine, rule: ValueRule): Value | undefined {
  const value = convert(line.argument, rule);
  if (value === '') return line.report(CONFIG_CODES.missingArgument, `${line.name} has no argument, so it is ignored`);
  if (!fitsSchema(valueSchema(rule), value)) return reportBadValue(line, expected(rule));
  if (rule.kind === 'number' && /x/i.test(line.argument)) {
    line.report(CONFIG_CODES.hexadecimal, 'Privoxy 4.2 takes decimal numbers only', { hint: `write ${value}` });
  }
  return value as Value;
}

export function readChoice<Choice extends string>(line: ConfigLine, choices: readonly Choice[]): Choice | undefined {
  const choice = choices.find((each) => each === line.argument.toLowerCase());
  return choice ?? reportBadValue(line, choices.map((each) => `"${each}"`).join(' or '));
}

function reportBadValue(line: ConfigLine, wanted: string): undefined {
  const found = line.argument === '' ? '' : `, not ${quote(line.argument)}`;
  return line.report(CONFIG_CODES.badValue, `${line.name} takes ${wanted}${found}`);
}

export function readNumber(line: ConfigLine, range: { minimum?: number } = {}): number | undefined {
  return readValue(line, { kind: 'number', ...range }) as number | undefined;
}

export function readText(line: ConfigLine): string | undefined {
  return readValue(line, { kind: 'text' }) as string | undefined;
}

function convert(text: string, { kind }: ValueRule): Value | undefined {
  if (kind === 'switch') return SWITCH_VALUES.get(text);
  if (kind !== 'number') return kind === 'path' ? displayText(text) : text;
  const number = parseConfigInteger(text);
  // Privoxy loads a number of any size, and whoever writes a huge one means "no limit".
  return number === undefined ? undefined : Math.min(Math.max(number, INTEGER.minimum), INTEGER.maximum);
}

function expected({ kind, minimum, maximum }: ValueRule): string {
  if (kind === 'switch') return '0 or 1';
  if (minimum === undefined) return 'a whole number';
  return maximum === undefined ? `a whole number of ${minimum} or more` : `a number from ${minimum} to ${maximum}`;
}
