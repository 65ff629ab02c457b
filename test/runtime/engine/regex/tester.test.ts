import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createTester } from '../../../../runtime/engine/regex/tester.ts';
import { answersOf, complaintsDuring, loweredTest } from '../../../support/regex.ts';

const { raw } = String;
const testerOf = (regex: string) => createTester(loweredTest(regex).program);

test('a pattern that runs away has not matched, is reported, and works again afterwards', async () => {
  const matches = testerOf(raw`(x+x+)+\1y`);
  const complaints = await complaintsDuring(() => assert.equal(matches(`${'x'.repeat(60)}!y`), false));
  assert.match(complaints.join(), /^the pattern .* gave up: out of time$/);
  assert.equal(matches('xxxxy'), true);
});

test('it is not even started on a subject that lacks its literal', async () => {
  assert.deepEqual(await complaintsDuring(() => testerOf(raw`(x+x+)+\1y`)('x'.repeat(60))), []);
});

test('endless recursion is reported', async () => {
  const complaints = await complaintsDuring(() => assert.equal(testerOf('((?2))((?1))')('a'), false));
  assert.match(complaints.join(), /recursion too deep/);
});

test('every engine takes bytes above 127 one by one, and never as letters', () => {
  const cases = [
    [raw`(.)\xa9(.)`, '\xff\xc3\xa9\x80', ['\xc3\xa9\x80', '\xc3', '\x80']],
    [raw`\xe9|\xb5|\xff`, '\xc9', null],
    [raw`\b\W+\b`, '\xe9a\xe9\xa0b', ['\xe9\xa0']],
    [raw`\B`, 'a\xe9a', null],
    [raw`\\u0041\(?<[(?<]/`, raw`\u0041<?/`, [raw`\u0041<?/`]],
  ] as const;
  for (const [regex, subject, match] of cases) {
    for (const [engine, answer] of answersOf(regex, 'i')) {
      assert.deepEqual(answer(subject), engine.endsWith('test') ? match !== null : match, `${regex} on ${engine}`);
    }
  }
});
