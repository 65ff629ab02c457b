import assert from 'node:assert/strict';
import { test } from 'node:test';
import { compileFiles, rulesOf } from '../../../support/rules.ts';

const expand = (short: string) => short.replace(/([+-])([a-c])\b/g, '$1filter{$2}');

async function actionsAfter(headers: string[], aliases = '') {
  const text = `{{alias}}\n${expand(aliases)}\n${headers.map((header) => `{${expand(header)}}\n/\n`).join('')}`;
  return (await rulesOf({ 'a.action': text })).decide('http://a.test/').actions;
}

const LISTS: [string[], string][] = [
  [['+b +a +b'], 'ba'],
  [['+a +b', '+a'], 'ab'],
  [['+a +b', '-a +a'], 'ab'],
  [['+a +b', '-a', '+a'], 'ba'],
  [['+a +b', '-a ALIAS'], 'ba'],
  [['+a +b -a +a'], 'ba'],
  [['+a +b', '-filter +c'], 'c'],
  [['+a +b', '+c -filter'], ''],
  [['+a +b', '-filter{*}'], ''],
  [['+a +b', '-filter{A}'], 'ab'],
  [['+a', '+c only'], 'b'],
];

for (const [headers, expected] of LISTS) {
  test(`filters after ${headers.join(', then ')}`, async () => {
    const { filter = [] } = await actionsAfter(headers, 'alias = +a\nonly = -filter +b');
    assert.equal(filter.join(''), expected);
  });
}

test('a repeated pattern applies its section again', async () => {
  const text = expand('{{alias}}\nboth = +a +b\n{-a both}\na.test\na.test\n');
  assert.deepEqual((await rulesOf({ 'a.action': text })).decide('http://a.test/').actions.filter, ['b', 'a']);
});

test('the last mention of a boolean or string action wins', async () => {
  const actions = await actionsAfter([
    '+block{One} +HANDLE-as-image +block{Two} +prevent-compression',
    '-prevent-compression',
  ]);
  assert.deepEqual(actions, { block: 'Two', 'handle-as-image': true });
  assert.deepEqual(await actionsAfter(['+block{One}', '-block{Other}']), {});
});

test('synonyms give the main spelling, and retired names nothing', async () => {
  const actions = await actionsAfter(['+hide-referer{forge} +prevent-keeping-cookies +kill-popups +block']);
  assert.deepEqual(actions, { block: 'No reason specified.', 'hide-referrer': 'forge', 'session-cookies-only': true });
});

test('an alias yields to a built-in action, beats a retired name, and may be redefined', async () => {
  const aliases = '+block = +a\n+kill-popups = +b\nX = +a\nx = +c';
  assert.deepEqual(await actionsAfter(['+block{No.} +kill-popups X{dropped}'], aliases), {
    block: 'No.',
    filter: ['b', 'c'],
  });
});

const FINDINGS: [string, string, RegExp][] = [
  ['{+blok{x}}', 'error unknown-action', /did you mean "\+block"/],
  ['{block{x}}', 'error unknown-action', /needs its sign/],
  ['{{alias}}\na = b\nb = -block', 'error unknown-action', /"b"/],
  ['{{alias}}\na = -block\n{+a}', 'error unknown-action', /has no sign/],
  ['{+constructor}', 'error unknown-action', /constructor/],
  ['{+handle-as-image{}}', 'error bad-parameter', /no parameter/],
  ['{-handle-as-image{x}}', 'error bad-parameter', /no parameter/],
  ['{+filter}', 'error bad-parameter', /needs a parameter/],
  ['{+delay-response{soon}}', 'error bad-parameter', /whole number/],
  ['{+change-x-forwarded-for{drop}}', 'error bad-parameter', /"add" or "block"/],
  ['{+limit-cookie-lifetime{-1}}', 'error bad-parameter', /0 or more/],
  ['{+forward-override{backward .}}', 'error bad-parameter', /forward/],
  ['{+forward-override{forward a:b}}', 'warning odd-parameter', /503/],
  ['{+hide-referrer{nobody}}', 'warning odd-parameter', /sent as the Referer/],
  ['{+external-filter{x}}', 'error missing-command', /EXTERNAL-FILTER/],
  ['{+filter{baners}}', 'warning missing-filter', /did you mean "banners"/],
  ['{+client-header-filter{banners}}', 'warning missing-filter', /"\+filter" runs/],
  ['{+kill-popups}', 'warning retired-action', /ignored/],
  ['{{settings}}\nfor-privoxy-version=4.2.1', 'error newer-version', /4\.2\.0/],
  ['{{settings}}\nfor-privoxy-version=x', 'warning bad-version', /not a version/],
];

async function findingsIn(text: string) {
  const { diagnostics } = await compileFiles({ 'a.action': text, 'a.filter': 'FILTER: banners None.\ns/a/b/\n' });
  return diagnostics;
}

for (const [text, kind, words] of FINDINGS) {
  test(`${JSON.stringify(text)} gives ${kind}`, async () => {
    const [{ severity, code, message, hint }, ...others] = await findingsIn(text);
    assert.deepEqual([`${severity} ${code}`, others], [kind, []]);
    assert.match(`${message} ${hint}`, words);
  });
}

test('what Privoxy takes gives no finding', async () => {
  const header =
    '{+delay-response{0x1} +change-x-forwarded-for{BLOCK} +limit-connect{443, 8000-} +deanimate-gifs{last}}';
  assert.deepEqual(await findingsIn(`{{settings}}\nfor-privoxy-version=3.9.99\n${header}\n/\n`), []);
});

test('aliases that expand beyond the limit are refused once', async () => {
  const big = Array.from({ length: 2000 }, (_, index) => `-filter{${index}}`).join(' ');
  const codes = (await findingsIn(`{{alias}}\nbig = ${big}\n{${'big '.repeat(5000)}}\n/\n`)).map(({ code }) => code);
  assert.deepEqual(codes, ['alias-expansion']);
});

test('very many matching sections merge as a few do', async () => {
  const names = Array.from({ length: 20_000 }, (_, index) => `X-${index}: 1`);
  const adding = names.map((name) => `+add-header{${name}}`);
  const actions = await actionsAfter(['+block{Gone.}', ...adding, `-add-header{${names[0]}} -block`, adding[0]]);
  assert.deepEqual(actions, { 'add-header': [...names.slice(1), names[0]] });
});
