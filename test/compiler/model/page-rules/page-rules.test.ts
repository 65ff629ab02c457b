import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readSections } from '../../../../runtime/engine/bundle/read-sections.ts';
import { bundleOf, compileFiles, rulesetOf } from '../../../support/rules.ts';

const list = (...rules: string[]) => ({ 'list.txt': `[Adblock Plus 2.0]\n${rules.join('\n')}\n` });

async function textsFor(host: string, ...rules: string[]) {
  const { pageRules } = await rulesetOf(list(...rules));
  return pageRules?.rulesFor({ host, generic: true, specific: true }).map(([, text]) => text);
}

test('bodies are written afresh', async () => {
  const forms = {
    'div  >  p[a=b]': 'div>p[a="b"]',
    "[t='</style>']": '[t="\\3c /style>"]',
    '.é:before': '.\\e9 ::before',
    '#\\31 a:nth-child(odd)': '#\\31 a:nth-child(2n+1)',
    'div > :-abp-contains("x") b': 'div>*:has-text(x) b',
    'p { color : red ! important; }': 'p:style(color:red!important)',
    "+js(set.js,'a' , b\\,c)": '+js(set-constant, a, "b,c")',
  };
  const rules = Object.keys(forms).map((body) => `a.test##${body}`);
  assert.deepEqual(await textsFor('a.test', ...rules), Object.values(forms));
});

test('a bad rule gets a warning on its line, and spoils no other', async () => {
  const bad = [
    'a[b',
    'a/*x*/',
    'a{}b',
    '.1x',
    '#1x',
    'a > > b',
    'a,',
    'a:has-txet(x)',
    'a:upward(0)',
    'a:has-text(/(/)',
  ];
  bad.push(
    'a:style(b:url(//x))',
    'a:style(b:c}d{e:f)',
    'a:remove():not(b)',
    '^responseheader(content-security-policy)',
  );
  const rules = [...bad, '.good'].map((body) => `a.test##${body}`);
  const { diagnostics } = await compileFiles(list(...rules));
  assert.deepEqual(
    diagnostics.map(({ line, code }) => [line, code]),
    bad.map((_, index) => [index + 2, 'bad-list-line']),
  );
  assert.deepEqual(await textsFor('a.test', ...rules), ['.good']);
});

test('hosts and exceptions', async () => {
  const rules = [
    'a.*##.entity',
    'w.a.co.uk##.deep',
    'a.co.uk#@#.deep',
    '~a.co.uk##.not',
    '*##.all',
    '##.off',
    '#@#.off',
  ];
  rules.push('##p:remove()', '##+js(nowebrtc)', '*##+js(noeval)', 'b.test#@#+js()');
  assert.deepEqual(await textsFor('w.a.co.uk', ...rules), ['.entity', '.all', '+js(noeval)']);
  assert.deepEqual(await textsFor('a.b.test', ...rules), ['.all', '.not']);
});

test('a bundle without page rules has no section for them', async () => {
  const { sections } = readSections(await bundleOf(list('||ads.test^', 'a.test##+js(trusted-set, a, b)')));
  assert.equal(sections['page-rules'], undefined);
});
