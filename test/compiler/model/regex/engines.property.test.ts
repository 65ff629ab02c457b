// The interpreter, on the regex as it was written, is the reference here. test/compat holds it against PCRE.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { propertyOptions } from '../../../support/property.ts';
import { answersOf, parse } from '../../../support/regex.ts';
import { anyBytes, pathRegexes, regexes, regexFlags, regexSoup, subjects } from '../../../support/regex-cases.ts';

function enginesAgree(regex: string, flags: string, texts: readonly string[]) {
  const parsed = parse(regex, flags);
  if ('fault' in parsed) {
    const { range, message } = parsed.fault;
    assert.ok(message && range.start >= 0 && range.start <= range.end && range.end <= regex.length);
    return;
  }
  const answers = answersOf(regex, flags);
  for (const text of texts) {
    const expected = answers.get('interpreter')?.(text);
    if (expected === undefined) continue;
    for (const [engine, answer] of answers) {
      const actual = answer(text);
      if (actual === undefined) continue;
      assert.deepEqual(actual, typeof actual === 'boolean' ? expected !== null : expected, `${engine} on ${text}`);
    }
  }
}

const several = fc.array(subjects, { minLength: 5, maxLength: 5 });

test('all engines give the same answer', () => {
  fc.assert(fc.property(fc.oneof(regexes(), pathRegexes), regexFlags, several, enginesAgree), propertyOptions(1000));
});

test('any text is a regex that runs, or a fault with a place', () => {
  const texts = fc.oneof(regexSoup, regexSoup, anyBytes).filter((text) => !text.includes('\x01'));
  fc.assert(fc.property(texts, fc.constantFrom('', 'i', 'x'), several, enginesAgree), propertyOptions(1500));
});
