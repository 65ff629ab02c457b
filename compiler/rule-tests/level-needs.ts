import { parsePcre } from '../../grammar/pcre/parse-pcre.ts';
import { FEATURES } from '../../runtime/pages/show-status.ts';
import { createTester } from '../../runtime/regex/tester.ts';
import type { Settings } from '../../runtime/settings/settings.ts';
import { lowerTest } from '../regex/lower-test.ts';

/** Whether `config line REGEX` or `feature status NAME Yes` holds. A need that cannot be read does not. */
export function isMet(need: string, { written }: Settings): boolean {
  const [, feature, status] = /^feature status\s+(\w+)\s+(Yes|No)$/i.exec(need) ?? [];
  if (feature !== undefined) return Reflect.get(FEATURES, feature) === (status.toLowerCase() === 'yes');

  const [, text] = /^config line\s+(.+)/i.exec(need) ?? [];
  const parsed = text === undefined ? undefined : parsePcre({ text, start: 0, end: text.length });
  const lowered = parsed && 'pattern' in parsed ? lowerTest(parsed.pattern) : undefined;
  if (!lowered || 'fault' in lowered) return false;
  const matches = createTester(lowered.program);
  return written.some(({ name, value }) => matches(`${name} ${value}`));
}
