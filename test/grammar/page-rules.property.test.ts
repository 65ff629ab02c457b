import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { emitBundle } from '../../compiler/emit/emit-bundle.ts';
import { parseList, visit } from '../../grammar/index.ts';
import { ELEMENT_ACTIONS, OPERATORS } from '../../grammar/lists/page-rules/ast.ts';
import { parseScriptletCall } from '../../grammar/lists/page-rules/scriptlet-call.ts';
import { openBundle } from '../../runtime/engine/bundle/open-bundle.ts';
import { ElementRemover } from '../../runtime/pipeline/page-rules/html/element-remover.ts';
import { injectionFor } from '../../runtime/pipeline/page-rules/injection.ts';
import { joined, oneOf } from '../support/generated-rules.ts';
import { modelOf } from '../support/linear-matcher.ts';
import { propertyOptions } from '../support/property.ts';
import { fragmentOf } from '../support/regex.ts';

const FRAME = { host: 'www.a.test', generic: true, specific: true };

async function pageRulesOf(list: string) {
  const { model, diagnostics } = modelOf([['list', `[Adblock]\n${list}\n`]]);
  return { diagnostics, index: openBundle(await emitBundle(model)).pageRules };
}

const noise = oneOf(...'()[]{}"\'`\\/,:*=^$ \t\0ü\u2028', '</script>', '</style>', '<!--', '/*', '*/', '/(/', '/a/i');
const argument = joined(fc.oneof(oneOf('ad', 'p', '.b', '2', 'color: red', 'x=y', '> p', '//p'), noise), '', 0, 3);
const css = oneOf(
  'p',
  '.b',
  '#c',
  '[d="e"]',
  '*',
  ' p',
  ' > p',
  '+p',
  ',p',
  ':nth-child(2n+1)',
  ':is(p,.b)',
  '::before',
);
const { selector } = fc.letrec<{ selector: string; call: string }>((tie) => ({
  selector: joined(fc.oneof({ maxDepth: 2 }, css, tie('call')), '', 1, 3),
  call: fc
    .tuple(oneOf(...OPERATORS, ...ELEMENT_ACTIONS), fc.oneof(argument, tie('selector')))
    .map(([name, inside]) => `:${name}(${inside})`),
}));
const scriptlet = fc
  .tuple(oneOf('set', 'aopr', 'nostif', 'no-fetch-if', 'rmnt', 'unknown', ''), joined(argument, ',', 0, 3))
  .map(([name, rest]) => `+js(${name},${rest})`);
const hosts = fc.oneof(
  { weight: 4, arbitrary: oneOf('a.test') },
  joined(oneOf('a.test', 'a.*', '*', '~', '/a/', '>>', ',', 'ü', '[::1]', '/(/', ' '), '', 0, 3),
);
const rule = fc
  .tuple(hosts, oneOf('##', '##', '##p', '##^', '##^p', '#@#', '#?#', '#$#'), fc.oneof(selector, scriptlet, argument))
  .map((parts) => parts.join(''));

test('any page rules give nodes inside the file, and an injection that stays within its elements', async () => {
  let injections = 0;
  const property = fc.asyncProperty(joined(rule, '\n', 1, 8), async (list) => {
    visit(parseList(list).ast, {
      enter: ({ start, end }) => assert.ok(start >= 0 && start <= end && end <= Buffer.byteLength(list)),
    });
    const { index } = await pageRulesOf(list);
    const injection = index && injectionFor(index, FRAME);
    if (!injection) return;
    injections++;
    const parts = /^(?:<style>[^<]*<\/style>)?(?:<script>(.*)<\/script>)?$/s.exec(injection.markup);
    assert.ok(parts, injection.markup);
    assert.match(injection.markup, /^[\n -~]*$/);
    assert.doesNotMatch(parts[1] ?? '', /<\/?script|<!--/i);
    assert.doesNotThrow(() => new Function(parts[1] ?? ''));

    const remover = new ElementRemover(injection.filters);
    assert.ok(`${remover.write('<p class=b>ad<p d=e><i id=c></i>')}${remover.end()}`.length <= 32);
    assert.equal(remover.failure, undefined);
  });
  await fc.assert(property, propertyOptions(200));
  assert.ok(injections > 20);
});

test('an exception cancels any rule that is written the same', async () => {
  const property = fc.asyncProperty(oneOf('', 'p', '^p'), fc.oneof(selector, scriptlet), async (start, rest) => {
    const { index } = await pageRulesOf(`a.test##${start}${rest}\nwww.a.test#@#${start}${rest}`);
    assert.deepEqual(index?.rulesFor(FRAME) ?? [], []);
  });
  await fc.assert(property, propertyOptions(200));
});

test('a rule applies where one of its hosts fits and none of its negated hosts does', async () => {
  const name = oneOf('a.test', 'www.a.test', 'b.www.a.test', 'aa.test', 'b.test');
  const written = fc.uniqueArray(fc.tuple(name, fc.boolean()), { minLength: 1, selector: ([host]) => host });
  const property = fc.asyncProperty(written, name, async (uses, host) => {
    const { index } = await pageRulesOf(`${uses.map(([each, negated]) => (negated ? `~${each}` : each))}##p[ad]`);
    const fitting = uses.filter(([each]) => `.${host}`.endsWith(`.${each}`));
    const isNamed = fitting.length > 0 || uses.every(([, negated]) => negated);
    const applies = isNamed && fitting.every(([, negated]) => !negated);
    assert.equal(index?.rulesFor({ ...FRAME, host }).length, applies ? 1 : 0);
  });
  await fc.assert(property, propertyOptions());
});

test("a scriptlet's arguments read back as they were quoted or escaped", () => {
  const spelt = fc
    .tuple(joined(oneOf('a', ' ', ',', ')', '"', "'", '`', '\\d', '\xa0'), '', 0, 5), oneOf('"', "'", '`', ','))
    .map(([text, mark]) => {
      const value = mark === ',' ? `a${text}a` : text;
      const escaped = value.replaceAll(mark, `\\${mark}`);
      return { value, written: mark === ',' ? escaped : mark + escaped + mark };
    });
  const property = fc.property(fc.array(spelt, { maxLength: 4 }), oneOf(',', ' , '), (words, comma) => {
    const call = parseScriptletCall(fragmentOf(`+js(${['set', ...words.map(({ written }) => written)].join(comma)})`));
    assert.deepEqual(
      call.arguments.map(({ text }) => text),
      words.map(({ value }) => value),
    );
  });
  fc.assert(property, propertyOptions(500));
});
