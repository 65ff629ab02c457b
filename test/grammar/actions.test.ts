import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseActions } from '../../grammar/index.ts';

const faultsOf = (text: string) =>
  parseActions(text).diagnostics.map(({ line, column, code }) => `${line}:${column} ${code}`);

function sectionOf(text: string) {
  const { ast, diagnostics } = parseActions(text);
  assert.deepEqual(diagnostics, []);
  return ast.blocks.at(-1);
}

const usesIn = (header: string) =>
  sectionOf(header).header.actions.map(({ name, parameter }) => [name.text, parameter?.text]);

test('a whole file becomes typed nodes with ranges, and keeps its comments', () => {
  const text = [
    '# top',
    '{{ SETTINGS }}',
    'for-privoxy-version=3.0.34',
    'other',
    '{{description}}',
    'Some words.',
    '{{alias}}',
    'fragile = -block \\',
    '  -filter',
    '{fragile +filter{ a b }} # why',
    '.Example..com:80,443/a.*',
    'tag:^x',
  ].join('\n');
  const { ast, diagnostics } = parseActions(text, { file: 'a.action' });
  const written = ({ start, end }) => text.slice(start, end);
  assert.deepEqual(diagnostics, []);
  assert.deepEqual(
    ast.blocks.map((block) => block.kind),
    ['SettingsBlock', 'DescriptionBlock', 'AliasBlock', 'Section'],
  );
  assert.deepEqual(ast.comments.map(written), ['# top', '# why']);

  const [settings, , aliases, section] = ast.blocks;
  assert.equal(written(settings.lines[0].version), '3.0.34');
  assert.deepEqual(aliases.lines[0].actions.map(written), ['-block', '-filter']);
  assert.equal(written(section.header.actions[1].parameter), 'a b');
  const [url, tag] = section.patterns;
  assert.deepEqual([url.host, url.ports, url.path].map(written), ['.Example..com', '80,443', '/a.*']);
  assert.deepEqual([url.host.name, url.host.openStart, url.host.openEnd], ['example.com', true, false]);
  assert.equal(url.path.regex.kind, 'PcrePattern');
  assert.deepEqual([tag.tagKind, written(tag.regex)], ['TAG', '^x']);
});

test('action lists are cut as Privoxy cuts them', () => {
  assert.deepEqual(usesIn('{}'), []);
  assert.deepEqual(usesIn('{+block{a}+handle-as-image}'), [
    ['+block', 'a'],
    ['+handle-as-image', undefined],
  ]);
  assert.deepEqual(usesIn('{+handle-as-image+block{a}}'), [['+handle-as-image+block', 'a']]);
  assert.deepEqual(usesIn('{+block{a{b}}'), [['+block', 'a{b']]);
  assert.deepEqual(usesIn('{+block{a\\}b\\\\}c\\{}}'), [['+block', 'a}b\\}c\\{']]);
  assert.deepEqual(usesIn('{\t-filter{} }'), [['-filter', '']]);
});

test('a pattern is split at its first slash, and then at its first colon', () => {
  const partsOf = (pattern: string) => {
    const { host, ports, path } = sectionOf(`{}\n${pattern}`).patterns[0];
    return [host?.kind, host?.text, ports?.text, path?.text];
  };
  assert.deepEqual(partsOf('<::1>:81'), ['HostGlob', '::1', '81', undefined]);
  assert.deepEqual(partsOf('<::1'), ['HostGlob', '<', ':1', undefined]);
  assert.deepEqual(partsOf('http://a.test/'), ['HostGlob', 'http', '', '//a.test/']);
  assert.deepEqual(partsOf('/a:b'), [undefined, undefined, undefined, '/a:b']);
  assert.deepEqual(partsOf('pcre-host-pattern:^a|b:81/x'), ['HostRegex', '^a|b', '81', '/x']);
  assert.deepEqual(partsOf('PCRE-HOST-PATTERN:'), [undefined, undefined, undefined, undefined]);
});

const FAULTS: [string, string][] = [
  ['a.test\nb.test\n{}', '1:1 text-before-header'],
  ['{+block{a}', '1:8 bad-section-header'],
  ['{+block{a}} a.test', '1:1 bad-section-header'],
  ['{+block {x}}', '1:8 bad-section-header'],
  ['{+block{a{b}c}}', '1:14 bad-section-header'],
  ['{+block{a#b}}', '1:1 bad-section-header'],
  ['{ {alias} }', '1:3 bad-section-header'],
  ['{', '1:1 bad-section-header'],
  ['{{other}}\nx', '1:1 bad-special-header'],
  ['{{alias}}\n{{settings}}', '2:1 bad-special-header'],
  ['{{alias}}\n{{alias}}', '2:1 bad-special-header'],
  ['{{alias}}\nname', '2:1 bad-alias'],
  ['{{alias}}\nname =', '2:1 bad-alias'],
  ['{{alias}}\nname = {-block}', '2:8 bad-alias'],
  ['{}\n<::1>x', '2:6 bad-pattern'],
  ['{}\nTAG:', '2:1 bad-pattern'],
  [`{}\n${'a.'.repeat(151)}`, '2:1 bad-pattern'],
];

for (const [text, fault] of FAULTS) {
  test(`refuses ${JSON.stringify(text.slice(0, 40))}`, () => assert.deepEqual(faultsOf(text), [fault]));
}

test('a bad line becomes a node, and one run reports every error', () => {
  const { ast, diagnostics } = parseActions(
    '{+block{x}\n+handle-as-image}\ngood.test\n/(\n{-block}\nPCRE-HOST-PATTERN:(?:a|b)\n',
  );
  assert.deepEqual(
    diagnostics.map(({ line }) => line),
    [1, 4, 6],
  );
  assert.match(diagnostics[0].hint, /end this one with a "\\"/);
  assert.match(diagnostics[2].hint, /ends at the first colon/);
  assert.deepEqual(
    ast.blocks[0].patterns.map(({ kind }) => kind),
    ['BadLine', 'UrlPattern', 'BadLine'],
  );
});
