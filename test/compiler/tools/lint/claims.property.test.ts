// "Can never match" and "a later rule always overrules it" are claims. Here they are held against the matcher.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { applyFixes } from '../../../../compiler/tools/lint/apply-fixes.ts';
import { lint } from '../../../../compiler/tools/lint/lint.ts';
import { PublicSuffixes } from '../../../../runtime/engine/lists/public-suffixes.ts';
import { Query } from '../../../../runtime/engine/rules/query.ts';
import { parseTarget } from '../../../../runtime/message/target.ts';
import { actionsFile, joined, oneOf, sequence, url } from '../../../support/generated-rules.ts';
import { linearActions, linearMatches, modelOf } from '../../../support/linear-matcher.ts';
import { propertyOptions } from '../../../support/property.ts';

const queryFor = (text: string) => new Query(parseTarget(text), undefined, new PublicSuffixes(undefined));

function linted(text: string) {
  const { model } = modelOf([['actions', text]]);
  return { model, diagnostics: lint(model, { notes: true }) };
}

const hostPiece = oneOf(...'a a a b . . * ? [ ] [a\\] [a=] [^a] [=] [:-a] - \\ \\. ^ & = | é'.split(' '), ' ');
const pathPiece = oneOf(...'a a b / ^ $ | ? * \\? (a|^) ($|b) (*ACCEPT) (?m) (?x) \\b a?'.split(' '), ' ');
const oddPattern = sequence(
  oneOf('', '', '', 'http://', '://', '||'),
  fc.oneof(oneOf('', 'a', '<::a>', '<:[:]a>', '[::a]'), joined(hostPiece, '', 1, 3)),
  oneOf('', '', '', '', ':', ':*', ':0', ':0-', ':81-80', ':-1', ':x,80', ':65535-', ':65536', ':65536-'),
  fc.oneof(oneOf(''), sequence(oneOf('/'), joined(pathPiece, '', 1, 4))),
);

/** Every short URL over the same few letters. */
const SHORT_URLS = ['a', 'b', 'aa', 'ab', 'a-', 'a.a', 'a.b', 'b.a', 'a.a.a', 'http', '[::a]']
  .flatMap((host) => ['', ':1', ':65535'].map((port) => `http://${host}${port}`))
  .flatMap((site) =>
    ['', 'a', 'b', 'aa', 'ab', 'ba', '/', 'a/', '/a', '?', 'a?', 'aaa'].map((path) => `${site}/${path}`),
  )
  .map(queryFor);

test('a pattern that is said never to match does not', () => {
  let claims = 0;
  const property = fc.property(oddPattern, (pattern) => {
    const { model, diagnostics } = linted(`{+block{x}}\n${pattern}\n`);
    if (!diagnostics.some(({ message }) => message.includes('can never match'))) return;
    claims++;
    assert.equal(SHORT_URLS.find((query) => linearMatches(model, query).length > 0)?.target.url, undefined);
  });
  fc.assert(property, propertyOptions(1000));
  assert.ok(claims > 200);
});

test('a fix leaves a pattern that compiles, and whose host can match', () => {
  const property = fc.property(oddPattern, (pattern) => {
    const text = `{+block{x}}\n${pattern}\n`;
    const fixed = applyFixes(Buffer.from(text).toString('latin1'), linted(text).diagnostics);
    if (fixed.applied.length === 0) return;
    const { model, diagnostics } = linted(Buffer.from(fixed.text, 'latin1').toString());
    assert.equal(model.sections[0].rules.length, 1);
    assert.ok(!diagnostics.some(({ code }) => code.includes('host')));
  });
  fc.assert(property, propertyOptions(1000));
});

test('without an overruled pattern, the actions that it is said never to decide stay the same', () => {
  let tried = 0;
  const property = fc.property(actionsFile, fc.array(url, { minLength: 30, maxLength: 30 }), (text, urls) => {
    const { model, diagnostics } = linted(text);
    const claims = diagnostics.filter(({ code }) => code === 'overruled');
    for (const matches of urls.map((each) => linearMatches(model, queryFor(each)))) {
      for (const { line, message, related } of claims.filter((claim) =>
        matches.some(({ line }) => line === claim.line),
      )) {
        tried++;
        assert.ok(matches.some((match) => match.line === related?.[0].line));
        const [all, without] = [matches, matches.filter((match) => match.line !== line)].map(linearActions);
        for (const action of /decides (.*):/.exec(message)[1].split(', '))
          assert.deepEqual(without[action], all[action]);
      }
    }
  });
  fc.assert(property, propertyOptions(40));
  assert.ok(tried > 100);
});
