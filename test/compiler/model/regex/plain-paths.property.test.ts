// Plain paths skip the PCRE parser and the translation. Both short cuts must give what the long way gives.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { plainSearch } from '../../../../compiler/model/regex/plain-search.ts';
import { simplify, trimEnds } from '../../../../compiler/model/regex/simplify.ts';
import { toStringSearch } from '../../../../compiler/model/regex/string-search.ts';
import { toTerm } from '../../../../compiler/model/regex/to-term.ts';
import { parsePatternRegex } from '../../../../grammar/patterns/pattern-regex.ts';
import { parsePlainPath } from '../../../../grammar/pcre/plain-path.ts';
import { SourceText } from '../../../../grammar/source/source-text.ts';
import { propertyOptions } from '../../../support/property.ts';
import { parse } from '../../../support/regex.ts';
import { joined, regexFlags, words } from '../../../support/regex-cases.ts';

const plain = words(String.raw`a Ad 1 / - ] } \. \? \\ \/ .* (.*/)?`);
const rareBytes = fc.constantFrom('\xc4', '\\\xc4', ' ');
const nearlyPlain = words(String.raw`
  . * ? + { {2} | ^ $ \$ \ \n \x41 \E \Q (?#) (?-i) ( ) [a] .*? .*+ .+ .{0,3}
  (.*/) (.*/)?? (.*/)?+ (.*/)* (.*-)? (.*/|a)? (?:.*/)? (?>.*/)? (.*//)?`);
const piece = fc.oneof({ weight: 8, arbitrary: plain }, rareBytes, nearlyPlain);
const paths = fc
  .tuple(fc.constantFrom('/', '/', '/(.*/)?', '/a/'), joined(piece, 6, '', 0))
  .map((parts) => parts.join(''));

function bothTrees(path: string) {
  const written = { text: path, start: 7, end: 7 + path.length };
  return {
    short: parsePlainPath(path, written.start, { ignoreCase: true }),
    long: parsePatternRegex(new SourceText(' '.repeat(written.end)), written, [], { before: '^' }),
  };
}

test('a plain path gets the tree that the parser gives, down to the order of its fields', () => {
  let taken = 0;
  const property = fc.property(paths, (path) => {
    const { short, long } = bothTrees(path);
    if (short === undefined) return;
    taken++;
    assert.equal(JSON.stringify(short), JSON.stringify(long));
  });
  fc.assert(property, propertyOptions(3000));
  assert.ok(taken > 1000);
});

test('a literal too long for one token is cut where the lexer cuts it', () => {
  const { short, long } = bothTrees(`/${'a\\.'.repeat(1200)}.*b`);
  assert.ok(long);
  assert.deepEqual(short, long);
});

test('a plain path gets the search that translating it gives', () => {
  let taken = 0;
  const flags = fc.oneof(fc.constant('i'), regexFlags);
  const property = fc.property(fc.constantFrom('^', '^', '^', '', '(*UTF8)^'), paths, flags, (before, path, flags) => {
    const parsed = parse(before + path, flags);
    const short = 'pattern' in parsed ? plainSearch(parsed.pattern) : undefined;
    if (short === undefined) return;
    taken++;
    assert.deepEqual(short, toStringSearch(trimEnds(simplify(toTerm(parsed.pattern)))));
  });
  fc.assert(property, propertyOptions(3000));
  assert.ok(taken > 300);
});
