// Every engine against pcre2test: the one on PATH, or the one that PCRE2TEST names.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { createRe2 } from '../../../runtime/engine/regex/re2.ts';
import { LEGACY_SYNTAX, PCRE2_CASES, UNSUPPORTED_SYNTAX } from '../../support/pcre2-cases.ts';
import { propertyOptions } from '../../support/property.ts';
import { answersOf, parse } from '../../support/regex.ts';
import {
  joined,
  pathRegexes,
  regexes,
  regexFlags,
  regexSoup,
  subjects,
  utf8Regexes,
  utf8Subjects,
  words,
} from '../../support/regex-cases.ts';
import { askPcre2, IS_CURRENT } from './pcre2test.ts';

const SUBJECTS_EACH = 8;
const MATCHERS = ['interpreter', 'v8', ...(createRe2('a', '') ? ['re2'] : [])];

/** Gives the engines that took part, and found both matches and misses. */
function compare(regex: fc.Arbitrary<string>, subject: fc.Arbitrary<string>, count: number) {
  const several = fc.array(subject, { minLength: SUBJECTS_EACH, maxLength: SUBJECTS_EACH });
  const cases = fc.record({ regex, flags: regexFlags, subjects: several });
  const questions = fc.sample(cases, { ...propertyOptions(count), unbiased: true });
  const differences: unknown[] = [];
  const seen = new Set<string>();
  for (const [index, outcomes] of askPcre2(questions).entries()) {
    const { regex, flags, subjects } = questions[index];
    const parsed = parse(regex, flags);
    if ('fault' in parsed && parsed.fault.unsupported) continue;
    const valid = 'pattern' in parsed && !parsed.legacyUse;
    if (valid !== (outcomes !== undefined)) differences.push({ regex, flags, valid });
    if (!IS_CURRENT && regex.includes('\\p{Ll}') && /i/.test(regex + flags)) continue;
    if ('fault' in parsed || !outcomes) continue;
    for (const [engine, answer] of answersOf(regex, flags)) {
      for (const [at, outcome] of outcomes.entries()) {
        const actual = outcome === undefined ? undefined : answer(subjects[at]);
        if (actual === undefined) continue;
        const groups = outcome && Array.from({ length: parsed.pattern.groupCount + 1 }, (_, n) => outcome[n] ?? '');
        const expected = typeof actual === 'boolean' ? outcome !== null : groups;
        seen.add(`${engine} ${outcome !== null}`);
        if (JSON.stringify(actual) !== JSON.stringify(expected)) {
          differences.push({ engine, regex, flags, subject: subjects[at], expected, actual });
          break;
        }
      }
    }
  }
  assert.equal(
    differences
      .slice(0, 10)
      .map((each) => JSON.stringify(each))
      .join('\n'),
    '',
  );
  return (engine: string) => assert.ok(seen.has(`${engine} true`) && seen.has(`${engine} false`), engine);
}

test('everyday regexes match as in PCRE, on every engine', () => {
  const ran = compare(regexes(words('a b')), subjects, 3000);
  for (const engine of [...MATCHERS, 'string test', 'v8 test']) ran(engine);
});

test('so do back-references, \\K, \\G and the verbs', () => {
  const extras = words(String.raw`\1 \1 \2 \1? \K \G (*PRUNE) (*SKIP) (*COMMIT) (*ACCEPT) (*F) (?:(*PRUNE).*?/)?`);
  const ran = compare(regexes(extras), subjects, 3000);
  for (const engine of [...MATCHERS, 'budgeted test']) ran(engine);
});

test('so do calls, which can be backtracked into, and the groups of conditions', () => {
  const extras = words(String.raw`(?1) (?1) (?1)? (?2) (?1)+ a(?R)? \1 \2 (a|ab) (b*) (?(?!(a))b|.) (?(?<!(.))a)`);
  compare(regexes(extras), subjects, 3000)('interpreter');
});

const NEEDS_CURRENT = { skip: !IS_CURRENT && 'needs pcre2test 10.47' };

test('the same regexes are valid, and mean the same', NEEDS_CURRENT, () => {
  const newer = words('(?xx) (?n) (?^ (?a (*pla: (*atomic: {, { } } , 1 \\N \\g{ \\x{ (?C [ ] - \\w (*ACCEPT)');
  const soup = joined(fc.oneof(regexSoup, newer, newer, fc.constant(' ')), 4);
  compare(fc.oneof(regexSoup, soup), subjects, 10_000)('interpreter');
});

test('PCRE2 gives the results that the unit tests expect', NEEDS_CURRENT, () => {
  const ask = (regex: string, subject = '') => askPcre2([{ regex, flags: '', subjects: [subject] }])[0];
  for (const [regex, subject, match] of PCRE2_CASES) {
    const outcome = ask(regex, subject)?.[0];
    assert.deepEqual(outcome && match ? match.map((_, group) => outcome[group] ?? '') : outcome, match, regex);
  }
  for (const [regex] of UNSUPPORTED_SYNTAX) assert.ok(ask(regex), regex);
  for (const [regex] of LEGACY_SYNTAX) assert.equal(ask(regex), undefined, regex);
});

test('literals joined by gaps, which are searched as strings, match as in PCRE', () => {
  compare(pathRegexes, subjects, 3000)('string test');
});

test('so do regexes under (*UTF8) and (*UCP)', () => {
  const ran = compare(utf8Regexes, utf8Subjects, 100);
  for (const engine of ['interpreter', 'v8']) ran(engine);
});
