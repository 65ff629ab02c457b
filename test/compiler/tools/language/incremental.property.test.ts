import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { checkProject } from '../../../../compiler/compile.ts';
import { NO_FILES, overlay } from '../../../../compiler/load/file-reader.ts';
import { parseAs } from '../../../../compiler/load/parse-input.ts';
import { IncrementalChecker } from '../../../../compiler/tools/language/checking/incremental-checker.ts';
import { LanguageService } from '../../../../compiler/tools/language/language-service.ts';
import { propertyOptions } from '../../../support/property.ts';

const LINES = {
  config: [
    'actionsfile a.action',
    'actionsfile b.action',
    'filterfile a.filter',
    'blocklist list',
    'allowlist list',
    'forward *.x.test .',
    'toggel 1',
  ],
  'a.action': [
    ...[
      '{+block{é😀}}',
      '{-block}',
      '{+https-inspection +filter{f}}',
      '{x}',
      '{+block{',
      '{{alias}}',
      'x = -block',
      '{{description}}',
    ],
    ...[
      '.a.test',
      'b.a.test',
      'b.a.test/x(y|é+)[a-c]',
      '/',
      '/.*ad',
      '*.a.test',
      'a.test:80',
      'a.test/(',
      'a.test#x',
      'TAG:^x',
      '+y',
      'a.\\',
    ],
    ...[
      'PCRE-HOST-PATTERN:^a',
      '/(?<=a+)',
      '# privet-disable-next-line star-label',
      '# Blocked URL = a.test',
      '# Sticky Actions = +filter{f}',
    ],
  ],
  'b.action': ['{-block}', '{+block{é😀}}', '.a.test', 'b.a.test', '/'],
  'a.filter': [
    'FILTER: f d',
    'FILTER: g',
    'CLIENT-HEADER-FILTER: f',
    's/a/b/',
    's/(a+)+b/\\1/',
    's/\\n/$url/D',
    's/a(*COMMIT)\\X/é/',
    'x',
  ],
  list: [
    ...[
      '||a.test^',
      '@@||a.test^$app=x',
      '/a(b)/$script',
      'a.test',
      'banner.gif',
      '||a.test^$dnstype=A',
      '||a.test^$script,~script',
      '||b.test^$popup',
    ],
    ...[
      'a.test##.ad:has-text(x)',
      '0.0.0.0 a.test',
      '192.0.2.1 b.test',
      '192.0.2.0/24',
      '!#if false',
      '!#endif',
      '! Title: allowlist',
      '! Title: DNS',
    ],
    ...[
      'address=/a.test/',
      'local-zone: "a.test" static',
      'local-data: "a.test A 192.0.2.1"',
      'http://a.test/x',
      '||a.test^ \\',
      '    $script',
    ],
  ],
};
const NAMES = Object.keys(LINES);
const CONFIG = 'actionsfile a.action\nactionsfile b.action\nfilterfile a.filter\nblocklist list\n';

const textOf = (name: string, maxLength: number) =>
  fc
    .array(fc.tuple(fc.constantFrom(...LINES[name]), fc.constantFrom('\n', '\n', '\n', '\r\n', '\r')), {
      maxLength,
      size: 'max',
    })
    .map((lines) => lines.flat().join(''));
const start = fc.record(
  Object.fromEntries(NAMES.map((name) => [name, name === 'config' ? fc.constant(CONFIG) : textOf(name, 14)])),
);
const edit = fc.constantFrom(...NAMES, 'a.action', 'a.action', 'list').chain((name) =>
  fc.record({
    name: fc.constant(name),
    at: fc.nat(1000),
    atLineStart: fc.boolean(),
    remove: fc.constantFrom(0, 0, 1, 2, 15),
    insert: fc.oneof(textOf(name, 2), fc.constantFrom('', 'a', '#', '\\', '\n', '\r', '{', '}', ' ', 'é', '\0')),
  }),
);

function edited(text: string, { at, atLineStart, remove, insert }) {
  const place = at % (text.length + 1);
  const from = atLineStart ? text.lastIndexOf('\n', place) + 1 : place;
  return text.slice(0, from) + insert + text.slice(from + remove);
}

const readerOf = (files) =>
  overlay(
    NAMES.map((name) => ({ name, text: files[name] })),
    NO_FILES,
  );
const sorted = (diagnostics) => diagnostics.map((each) => JSON.stringify(each)).sort();

async function assertAsFullCheck(checker: IncrementalChecker, files) {
  const incremental = await checker.check(readerOf(files));
  const full = await checkProject(['config'], { reader: readerOf(files), notes: true });
  assert.deepEqual(sorted(incremental.diagnostics), sorted(full.diagnostics));
  // A full check has compact nodes, which cannot be written as JSON.
  assert.equal(
    JSON.stringify(incremental.project.files.map(({ ast }) => ast)),
    JSON.stringify(full.project.files.map(({ kind, source }) => parseAs(kind, source).ast)),
  );
  return incremental.project.files;
}

test('after any edits, the trees and the diagnostics are those of a full check', async () => {
  const property = fc.asyncProperty(start, fc.array(edit, { minLength: 4, maxLength: 10 }), async (first, edits) => {
    const files = { ...first };
    const checker = new IncrementalChecker({ inputs: ['config'] });
    await assertAsFullCheck(checker, files);
    for (const each of edits) {
      files[each.name] = edited(files[each.name], each);
      await assertAsFullCheck(checker, files);
    }
  });
  await fc.assert(property, propertyOptions(150));
});

test('unchanged lines keep their nodes, and so do those of a large paste from then on', async () => {
  const hosts = (label: string, count: number) =>
    Array.from({ length: count }, (_, index) => `${label}${index}.test\n`).join('');
  const checker = new IncrementalChecker({ inputs: ['config'] });
  const check = async (text: string) => {
    const files = { config: CONFIG, 'a.action': `{+block{x}}\n${text}`, 'b.action': '', 'a.filter': '', list: text };
    const [, actions, , , list] = await assertAsFullCheck(checker, files);
    return [actions.ast.blocks[0].patterns, list.ast.lines];
  };
  const first = await check(hosts('a', 10));
  const pasted = await check(hosts('b', 2500) + hosts('a', 10));
  const typed = await check(`c.test\n${hosts('b', 2500)}${hosts('a', 10)}`);
  for (const kind of [0, 1]) {
    assert.equal(typed[kind].at(-1), first[kind].at(-1));
    assert.equal(typed[kind][101], pasted[kind][100]);
  }
});

test('every request is answered for any text and position, with ranges that lie in the text', async () => {
  const property = fc.asyncProperty(start, edit, fc.nat(14), fc.nat(30), async (first, change, line, character) => {
    const files = { ...first, [change.name]: edited(first[change.name], change) };
    const service = new LanguageService();
    for (const name of NAMES) service.setText(`/absent/${name}`, files[name]);
    const [path, position] = [`/absent/${change.name}`, { line, character }];
    const lines = files[change.name].split(/\r\n?|\n/);
    const assertInside = ({ line, character }) => assert.ok(character >= 0 && character <= lines[line].length);
    const answers = await Promise.all([
      service.diagnostics(path),
      service.complete(path, position),
      service.hover(path, position),
      service.outline(path),
      service.format(path),
      service.tests(path),
      service.nameAt(path, position),
    ]);
    for (const { range } of answers.flat().filter(Boolean))
      for (const end of [range.start, range.end]) assertInside(end);
    await Promise.all([service.definition(path, position), service.references(path, position)]);
    let previous = { line: -1, end: 0 };
    for (const { line, character, length } of await service.tokens(path)) {
      assert.ok(line > previous.line || (line === previous.line && character >= previous.end));
      previous = { line, end: character + length };
      assertInside({ line, character: previous.end });
    }
  });
  await fc.assert(property, propertyOptions(150));
});
