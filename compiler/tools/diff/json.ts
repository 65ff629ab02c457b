import { hideRulePasswords } from '../../../runtime/base/secrets.ts';
import { jsonLine } from '../report/json-chunks.ts';
import type { Difference } from './diff-bundles.ts';

export function formatDifferenceAsJson(difference: Difference): Iterable<string> {
  const published = (key: string, value: unknown): unknown => {
    if (key === 'testsPath') return undefined;
    return key === 'actions' && Array.isArray(value) ? value.map(hideRulePasswords) : value;
  };
  return jsonLine(difference, published);
}
