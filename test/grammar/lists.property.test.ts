import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { emitBundle } from '../../compiler/emit/emit-bundle.ts';
import { parseList, visit } from '../../grammar/index.ts';
import { evaluateCondition } from '../../grammar/lists/preprocessor.ts';
import { openBundle } from '../../runtime/engine/bundle/open-bundle.ts';
import { joined, oneOf } from '../support/generated-rules.ts';
import { modelOf } from '../support/linear-matcher.ts';
import { blockedAmong } from '../support/list-requests.ts';
import { propertyOptions } from '../support/property.ts';
import { rulesetOf } from '../support/rules.ts';

const label = fc.stringMatching(/^[a-z][a-z0-9]{0,6}$/);
const names = fc
  .uniqueArray(label, { minLength: 1, maxLength: 12 })
  .map((labels) => labels.map((each) => `${each}.test`));

/** Each blocks a name and its subdomains. */
const SPELLINGS = [
  'HOST',
  '||HOST^',
  'address=/HOST/#',
  'local-zone: "HOST." always_null',
  'HOST CNAME .\n*.HOST CNAME .',
  'DOMAIN-SUFFIX,HOST',
  "  - '+.HOST'",
  '*://*.HOST/*',
];

test('any mixture of dialects blocks the same names', async () => {
  const spellings = fc.array(oneOf(...SPELLINGS), { minLength: 12, maxLength: 12 });
  const property = fc.asyncProperty(
    names,
    spellings,
    oneOf('\n', '\r\n', ' # why\n', '\u00a0\n'),
    async (hosts, forms, end) => {
      const list = hosts.map((host, index) => `${forms[index].replaceAll('HOST', host)}${end}`).join('');
      const ruleset = await rulesetOf({ config: 'blocklist list\n', list });
      const blocked = hosts.map((host) => `${host}:443`);
      assert.deepEqual(blockedAmong(ruleset, [...blocked, ...hosts.map((host) => `x-${host}:443`)]), blocked);
    },
  );
  await fc.assert(property, propertyOptions(60));
});

const PIECES = [
  ...'a.test|b|192.0.2.7|0.0.0.0|::|/24|address=|server=|local-zone:|local-data:|static|CNAME|SOA|$ORIGIN|DOMAIN,|DOMAIN-REGEX,'.split(
    '|',
  ),
  ...'*:// http:// !#if !#else !#endif payload: removeparam= header= csp= domain= to= ghide badfilter script regexp:'.split(
    ' ',
  ),
  ...['||', '@@', '- ', ' \\\n    ', '\u200b', '\u00a0', 'ü', ...' \t/\\^$*.,~|@#;!"\'()[]?=+:'],
];
const anyList = fc.tuple(
  oneOf('[Adblock]', ...SPELLINGS, '^a\\d', 'http://a.test/'),
  joined(joined(oneOf(...PIECES), '', 1, 7), '\n', 1, 6),
);

test('any lines give nodes inside the file, and a bundle in which every rule can be read', async () => {
  const property = fc.asyncProperty(anyList, async ([first, rest]) => {
    const text = `${`${first}\n`.repeat(4)}${rest}`;
    visit(parseList(text).ast, {
      enter: ({ start, end }) => assert.ok(start >= 0 && start <= end && end <= Buffer.byteLength(text)),
    });
    const { model } = modelOf([['list', text]]);
    const stored = [...openBundle(await emitBundle(model)).rules()];
    assert.equal(stored.length, model.sections[0].rules.length);
  });
  await fc.assert(property, propertyOptions(200));
});

test('a condition is evaluated strictly from left to right', () => {
  const term = fc.tuple(fc.boolean(), fc.boolean(), fc.boolean());
  const property = fc.property(fc.array(term, { minLength: 1 }), (terms) => {
    const words = terms.map(
      ([and, not, holds], at) =>
        `${at === 0 ? '' : and ? ' && ' : '||'}${not ? '!' : ''}${holds ? 'ext_ublock' : 'adguard'}`,
    );
    const expected = terms.reduce(
      (sum, [and, not, holds], at) => (at === 0 ? not !== holds : and ? sum && not !== holds : sum || not !== holds),
      false,
    );
    assert.equal(evaluateCondition(words.join('')), expected);
  });
  fc.assert(property, propertyOptions());
});
