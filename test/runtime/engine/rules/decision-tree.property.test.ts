import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { emitBundle } from '../../../../compiler/emit/emit-bundle.ts';
import { openBundle } from '../../../../runtime/engine/bundle/open-bundle.ts';
import { readUrl } from '../../../../runtime/engine/decide.ts';
import { PublicSuffixes } from '../../../../runtime/engine/lists/public-suffixes.ts';
import { Query } from '../../../../runtime/engine/rules/query.ts';
import { parseTunnelTarget } from '../../../../runtime/message/target.ts';
import { actionsFile, joined, oneOf, sequence, tag, url } from '../../../support/generated-rules.ts';
import { linearActions, linearMatches, modelOf } from '../../../support/linear-matcher.ts';
import { propertyOptions } from '../../../support/property.ts';

const several = <Value>(item: fc.Arbitrary<Value>) => fc.array(item, { minLength: 30, maxLength: 30 });
const CONTEXT = { suffixes: new PublicSuffixes(), legacy: false, dnsTunnels: true };

test('the tree finds the same rules, in the same order, as trying them all', async () => {
  let matched = 0;
  const requests = several(fc.tuple(url, fc.array(tag, { maxLength: 2 })));
  const files = fc.array(actionsFile, { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(files, requests, async (texts, cases) => {
    const { model } = modelOf(texts.map((text) => ['actions', text]));
    const ruleset = openBundle(await emitBundle(model));
    const places = (found) => found.map(({ rule, line }) => [line, rule.node.text]);
    const shown = (found) => found.map(({ line, pattern }) => [line, pattern]);

    for (const [address, clientTags] of cases) {
      const target = readUrl(address);
      const expected = linearMatches(model, new Query(target, { clientTags }, CONTEXT));
      assert.deepEqual(shown(ruleset.matchesFor(target, { clientTags })), places(expected), address);
      assert.deepEqual(ruleset.actionsFor(target, { clientTags }).on, linearActions(expected), address);
      for (const each of clientTags)
        assert.deepEqual(shown(ruleset.matchesForTag(each)), places(linearMatches(model, each)));
      matched += expected.length;
    }
  });
  await fc.assert(property, propertyOptions(80));
  assert.ok(matched > 2000, `only ${matched} matches: the generators have drifted apart`);
});

const listPattern = sequence(
  oneOf('', '', '||', '||', '|http://'),
  joined(oneOf('ads', 'test', 'banner', 'ads.test', 'www.', '.', '/', '^', '*', 'Pixel', 'img'), '', 1, 4),
  oneOf('', '', '^', '|'),
);
const listOptions = oneOf(
  '',
  '',
  '',
  '$script',
  '$~image',
  '$3p',
  '$match-case',
  '$domain=a.test',
  '$domain=b.test|c.test',
  '$domain=~a.test',
  '$method=post',
  '$to=ads.test|b.test',
  '$to=test|~www.ads.test',
  '$strict3p',
  '$domain=a.*|b.test,denyallow=x.test',
  '$domain=c.test|/^www/',
);
const listRule = sequence(
  oneOf('', '', '', '@@'),
  fc.oneof({ weight: 9, arbitrary: listPattern }, oneOf('/ads\\d*\\/(img|banner)/', '*')),
  listOptions,
);
const headers = fc.subarray([
  'Sec-Fetch-Dest: script',
  'Accept: image/png',
  'Accept: text/html',
  'Referer: http://www.a.test/',
  'Origin: http://b.test',
]);

test('list rules block through the tree exactly when they do one by one', async () => {
  const verdicts = new Set();
  const requests = several(fc.tuple(url, headers, fc.boolean()));
  const property = fc.asyncProperty(
    oneOf('', '! Title: DNS'),
    joined(listRule, '\n', 1, 60),
    requests,
    async (title, rules, cases) => {
      const { model } = modelOf([['list', `[Adblock]\n${title}\n${rules}`]]);
      const ruleset = openBundle(await emitBundle(model));
      for (const [address, lines, isTunnel] of cases) {
        const target = isTunnel ? parseTunnelTarget(`${readUrl(address).host}:443`) : readUrl(address);
        const found = linearMatches(model, new Query(target, { headers: lines }, CONTEXT));
        const lifted = found.some(({ rule }) => rule.conditions?.exception);
        assert.equal(
          ruleset.decide(target, { headers: lines }).ruleFor('block')?.line,
          lifted ? undefined : found[0]?.line,
          target.url,
        );
        verdicts.add(`${lifted} ${found.length > 0}`);
      }
    },
  );
  await fc.assert(property, propertyOptions(100));
  assert.equal(verdicts.size, 3);
});
