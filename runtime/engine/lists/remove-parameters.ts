import { createTester } from '../regex/tester.ts';
import type { ListConditions } from './conditions.ts';

/** Says of one `name=value` of a query whether a `removeparam` rule removes it. */
export function createParameterTest({ modifier, parameterRegex }: ListConditions): (parameter: string) => boolean {
  const value = modifier?.[1] ?? '';
  if (value === '') return () => true;
  const keepsMatches = value.startsWith('~');
  const name = keepsMatches ? value.slice(1) : value;
  const regex = parameterRegex && createTester(parameterRegex);
  return (parameter) => {
    const written = parameter.split('=', 1)[0];
    const matches = regex ? regex(`${written}=${decoded(parameter.slice(written.length + 1))}`) : written === name;
    return matches !== keepsMatches;
  };
}

const decoded = (text: string): string =>
  text.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
