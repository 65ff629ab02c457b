import assert from 'node:assert/strict';
import { test } from 'node:test';
import { backtrackingDegree } from '../../../../compiler/model/regex/backtracking.ts';
import { type Engine, engineOf } from '../../../../runtime/engine/regex/program.ts';
import { answersOf, loweredTest, patternOf } from '../../../support/regex.ts';

const { raw } = String;

const CHOICES: Record<Engine, readonly string[]> = {
  string: ['banner', raw`^/ads/.*\.gif$`, '^/(.*/)?track', '.*a.*b.*c.*', '^/(?:(*PRUNE).*?/)?ad'],
  v8: [raw`^/ad[sv]?\d+`, '(?:gif|png)$', raw`^(\w)\1`, '^(?!www)[a-z]+x', '^(?>a+)b'],
  re2: ['(a+)+b', raw`.*a.*\d.*b.*\d$`, '^(a|aa)*$'],
  budgeted: [raw`(a+)+\1b`, '(?<!x)(a|aa)+b', raw`\((?:[^()]|(?R))*\)`, '(a)?(?(1)b|c)', raw`(a)?b\1`],
};

for (const [engine, regexes] of Object.entries(CHOICES)) {
  test(`the cheapest exact engine is chosen: ${engine}`, () => {
    for (const regex of regexes) assert.equal(engineOf(loweredTest(regex, 'i').program), engine, regex);
  });
}

test('the worst growth of a search is known', () => {
  const degrees = ['^a+b', 'a+b', '.*a.*b', '(a+)+b'].map((regex) => backtrackingDegree(patternOf(regex)));
  assert.deepEqual(degrees, [1, 2, 3, Number.POSITIVE_INFINITY]);
});

test('the literals that every match needs are found, in lower case', () => {
  assert.deepEqual(loweredTest(raw`Banner\d+\.(gif|png)`).literals, [['banner'], ['.gif', '.png']]);
  assert.deepEqual(loweredTest(raw`(?!ads)\w+(?:track)?\d`).literals, []);
  assert.deepEqual(loweredTest('a(*ACCEPT)banner').literals, []);
});

test('an atomic group does not give back what a greedy gap inside it has taken', () => {
  const cases = { '^/(.*/)?(?:(*PRUNE).*?/)?': '//', '(?>^/(.*/)?).*?/': '//', '(?>^/(.*/)?a).*b': '/ab/a' };
  for (const [regex, subject] of Object.entries(cases)) {
    const answers = answersOf(regex);
    assert.ok(answers.size > 1);
    for (const [engine, answer] of answers) assert.ok([null, false].includes(answer(subject)), `${regex} on ${engine}`);
  }
});
