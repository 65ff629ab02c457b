import { parsePcre } from '../../../grammar/pcre/parse-pcre.ts';
import { createTester } from '../../../runtime/engine/regex/tester.ts';
import type { Settings } from '../../../runtime/engine/settings/settings.ts';
import { FEATURES } from '../../../runtime/pipeline/pages/show-status.ts';
import { lowerTest } from '../../model/regex/lower-test.ts';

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
