import assert from 'node:assert/strict';
import { test } from 'node:test';
import { MAX_GROUP_NESTING } from '../../grammar/pcre/group-lexer.ts';
import { MAX_REGEX_LENGTH } from '../../grammar/pcre/parse-pcre.ts';
import { forEachItem } from '../../grammar/pcre/walk.ts';
import { parse, patternOf } from '../support/regex.ts';

const { raw } = String;

/** Each item as its kind and its text, outer ones first. */
function outline(regex: string, flags = '') {
  const items: string[] = [];
  forEachItem(patternOf(regex, flags).branches, ({ kind, start, end }) => {
    items.push(`${kind.replace('Pcre', '')} ${regex.slice(start, end)}`);
  });
  return items.join(', ');
}

function faultOf(regex: string) {
  const parsed = parse(regex);
  assert.ok('fault' in parsed, regex);
  return parsed.fault;
}

test('a regex becomes typed nodes with ranges', () => {
  assert.equal(outline(raw`^ab+?\d.`), raw`Anchor ^, Literal a, Repeat b+?, Literal b, Shorthand \d, Dot .`);
  assert.equal(
    outline(raw`(?i)(a|[^b])\1(*PRUNE)\p{Lu}`),
    raw`FlagChange (?i), Group (a|[^b]), Literal a, Class [^b], Reference \1, Verb (*PRUNE), Property \p{Lu}`,
  );
  assert.equal(outline('(?(?=a)b)'), 'Conditional (?(?=a)b), Group (?=a), Literal a, Literal b');
});

test('blanks and comments leave no node', () => {
  assert.equal(outline('a (?#why) + # more', 'x'), 'Repeat a (?#why) + # more, Literal a');
});

test('escapes are undone', () => {
  const { items } = patternOf(raw`\x41\101\o{101}\cA\e\Q.*\E\y\8{,}`).branches[0];
  assert.equal(items.map((item) => (item.kind === 'PcreLiteral' ? item.text : '?')).join(''), 'AAA\x01\x1b.*y8{,}');
});

test('groups are counted as PCRE counts them', () => {
  const counts = ['(a)(?:b)(?<n>c)', '(?|(a)|(b)(c))(d)', raw`\(a[(]\Q(\E`].map((regex) => patternOf(regex).groupCount);
  assert.deepEqual(counts, [2, 3, 0]);
});

const FAULTS: readonly [regex: string, culprit: string, message: RegExp][] = [
  ['a(b', '', /no closing \)/],
  ['a)', ')', /closes no group/],
  ['a[b', '[b', /no closing \]/],
  ['*a', '*', /nothing to repeat/],
  ['a{3,2}', '{3,2}', /out of order/],
  ['a{65536}', '{65536}', /above 65535/],
  ['[z-a]', 'z-a', /out of order/],
  ['[[:vowel:]]', '[:vowel:]', /unknown POSIX class/],
  ['[:alpha:]', '[:alpha:]', /belongs inside a class/],
  [raw`(a)\2`, raw`\2`, /does not exist/],
  ['(?<n>a)(?<n>b)', '(?<n>', /two groups have this name/],
  ['(?<=a|b+)', 'b+', /fixed length/],
  ['(a?(?1))', '(?1)', /for ever/],
  ['(a)(?(1)b|c|d)', 'd', /too many branches/],
  [raw`\x{100}`, raw`\x{100}`, /needs \(\*UTF8\)/],
  [raw`\p{Nope}`, raw`\p{Nope}`, /unknown Unicode property/],
  ['\\u0041', '\\u', /PCRE has no \\u/],
  ['a\\', '\\', /ends in a backslash/],
  ['(*NOPE)', '(*NOPE)', /unknown verb/],
];

for (const [regex, culprit, message] of FAULTS) {
  test(`${regex} is refused, with the place and the cause`, () => {
    const fault = faultOf(regex);
    assert.match(fault.message, message);
    assert.equal(regex.slice(fault.range.start, fault.range.end), culprit);
  });
}

test('nesting is limited', () => {
  const nested = (depth: number) => `${'('.repeat(depth)}a${')'.repeat(depth)}`;
  assert.equal(patternOf(nested(MAX_GROUP_NESTING)).groupCount, MAX_GROUP_NESTING);
  for (const depth of [MAX_GROUP_NESTING + 1, 100_000])
    assert.match(faultOf(nested(depth)).message, /nested more than/);
});

test('length is limited', () => {
  assert.equal(patternOf('a'.repeat(MAX_REGEX_LENGTH)).end, MAX_REGEX_LENGTH);
  assert.match(faultOf('a'.repeat(MAX_REGEX_LENGTH + 1)).message, /longer than/);
});
