// Nothing guards V8 on a subject within a regex's safe length, so that length must never be too large.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { lowerTest } from '../../../../compiler/model/regex/lower-test.ts';
import { Budget } from '../../../../runtime/base/budget.ts';
import { flagsOf } from '../../../../runtime/engine/regex/matcher.ts';
import { propertyOptions } from '../../../support/property.ts';
import { parse } from '../../../support/regex.ts';
import { joined, regexes, regexFlags, words } from '../../../support/regex-cases.ts';

const LONGEST_SUBJECT = 65_536;
/** Hundreds of times what is promised: this detects a hang, and measures nothing. */
const HANG_MS = 5000;

const motif = joined(fc.constantFrom(...'aaabA/ >1\n'), 3, '', 1);

test('at its safe length no regex hangs on a repetitive subject that does not match', () => {
  let tried = 0;
  const motifs = fc.array(motif, { minLength: 4, maxLength: 4 });
  const property = fc.property(regexes(words(String.raw`a* .+ \w+ \1`)), regexFlags, motifs, (regex, flags, units) => {
    const parsed = parse(`(?:${regex})[!?]`, flags);
    const lowered = 'pattern' in parsed ? lowerTest(parsed.pattern) : parsed;
    if ('fault' in lowered || !('source' in lowered.program) || lowered.program.safeLength < 0) return;
    const native = new RegExp(lowered.program.source, flagsOf(lowered.program));
    const length = Math.min(lowered.program.safeLength, LONGEST_SUBJECT);
    tried++;
    for (const unit of units) assert.ok(!new Budget(HANG_MS).run(() => native.test(''.padEnd(length, unit))));
  });
  fc.assert(property, { ...propertyOptions(400), endOnFailure: true });
  assert.ok(tried > 100);
});
