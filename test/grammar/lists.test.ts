import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseList } from '../../grammar/index.ts';

const FORMATS: [string, string][] = [
  ['# Title\n127.0.0.1 localhost\n0.0.0.0\tads.example.com # why\n', 'hosts'],
  [':: ads.example.com\n', 'hosts'],
  ['### Title ###\nads.example.com\n*.track.example.com\n', 'domains'],
  ['! Title\nads.example.com\n', 'domains'],
  ['[Adblock Plus 2.0]\nads.example.com\n', 'adblock'],
  ['||ads.example.com^\n', 'adblock'],
  ['! Title\n-advert.\nbanner.gif\n/ads/*\n', 'adblock'],
  ['example.com##.banner\n', 'adblock'],
];

for (const [text, format] of FORMATS) {
  test(`${JSON.stringify(text)} is in the format ${format}`, () => {
    const { ast, diagnostics } = parseList(text);
    assert.deepEqual([ast.format, diagnostics], [format, []]);
  });
}

const NO_LISTS: [string | Uint8Array, RegExp][] = [
  ['', /empty/],
  [' \r\n', /empty/],
  ['\ufeff\n<!DOCTYPE html>\n<a href="/login">example.com</a>\n', /HTML/],
  ['404: Not Found', /no hosts entries/],
  ['{"error":"rate/limited"}', /no hosts entries/],
  ['[Adblock Plus 2.0]\n! Title: nothing\n', /nothing but comments/],
  [Uint8Array.of(0x1f, 0x8b, 8, 0, 1), /compressed/],
];

for (const [input, cause] of NO_LISTS) {
  test(`a failed download is an error: ${cause.source}`, () => {
    const [{ severity, code, message }, ...others] = parseList(input).diagnostics;
    assert.deepEqual([severity, code, others], ['error', 'not-a-list', []]);
    assert.match(message, cause);
  });
}

test('a hosts line may have several names, which become lower case and punycode', () => {
  const text = '0.0.0.0  A.Example.com.\tbücher.example bad/name # why\n';
  const { ast, diagnostics } = parseList(text);
  assert.deepEqual(
    ast.lines[0].names.map(({ name }) => name),
    ['a.example.com', 'xn--bcher-kva.example'],
  );
  assert.deepEqual(
    diagnostics.map(({ severity, column }) => [severity, column]),
    [['warning', 40]],
  );
  assert.deepEqual(
    ast.comments.map((comment) => comment.text),
    [' why'],
  );
});

test('an element-hiding rule in a list of domains does not block its site', () => {
  const { ast } = parseList('a.example\nb.example\nexample.com##.banner\nc.example#note\n');
  assert.deepEqual(
    ast.lines.map((line) => line.name ?? line.kind),
    ['a.example', 'b.example', 'CosmeticRule', 'c.example'],
  );
});

test('a network rule has its pattern and options as nodes', () => {
  const [rule, regex, bare] = parseList('@@||a.test/$x/$Script,~3p,domain=a.test|~b.test\n/ads?$/$image\n$ping\n').ast
    .lines;
  assert.deepEqual([rule.exception, rule.pattern.text], [true, '||a.test/$x/']);
  assert.deepEqual(
    rule.options.map(({ name, negated, value }) => [name, negated, value]),
    [
      ['script', false, undefined],
      ['3p', true, undefined],
      ['domain', false, 'a.test|~b.test'],
    ],
  );
  assert.equal(regex.regex.text, 'ads?$');
  assert.deepEqual([bare.pattern.text, bare.options[0].name], ['', 'ping']);
});

test('rules for the inside of a page are told apart', () => {
  const text =
    '[Adblock]\n###ad\na.test#@#.b\na.test#?#b:has(c)\na.test##+js(x)\na.test#%#x()\na.test##^script\n# note\n';
  assert.deepEqual(
    parseList(text).ast.lines.map(({ purpose }) => purpose),
    ['element hiding', 'element hiding', 'element hiding', 'scriptlet', 'scriptlet', 'HTML filtering'],
  );
});

test('a bad Adblock line is a warning at that line', () => {
  const { diagnostics } = parseList('[Adblock]\n||a.test^$script,\n/(/\nsome words\n*\n||b.test^$\n||good.test^\n');
  assert.deepEqual(
    diagnostics.map(({ line, severity }) => `${line} ${severity}`),
    [2, 3, 4, 5, 6].map((line) => `${line} warning`),
  );
});

test('a format that Privet does not know is not called a failed download', () => {
  const [{ code, hint }] = parseList('zone "a.test" { type master; };\nzone "b.test" { type master; };\n').diagnostics;
  assert.deepEqual([code, /download/.test(hint)], ['not-a-list', false]);
});

test('only the includes of branches that apply are listed, and a list may hold nothing else', () => {
  const { ast, diagnostics } = parseList('!#include a.txt\n!#if false\n!#include b.txt\n!#endif\n');
  assert.deepEqual([ast.includes.map(({ text }) => text), diagnostics], [['a.txt'], []]);
});
