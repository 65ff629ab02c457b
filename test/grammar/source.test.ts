import assert from 'node:assert/strict';
import { test } from 'node:test';
import { locate } from '../../grammar/source/diagnostic.ts';
import { displayText } from '../../grammar/source/display-text.ts';
import { decodeBytes, encodeBytes } from '../../grammar/source/encoding.ts';
import { rangeIn, readLogicalLines } from '../../grammar/source/logical-lines.ts';
import { SourceText } from '../../grammar/source/source-text.ts';
import { displayText as runtimeDisplayText } from '../../runtime/base/byte-string.ts';
import { savedForms } from '../support/saved-forms.ts';

const linesOf = (text: string) =>
  readLogicalLines(new SourceText(Buffer.from(text, 'latin1'))).lines.map((line) => line.text);

const LOGICAL_LINES: [string, string[]][] = [
  ['a\nb\r\nc\rd\0e', ['a', 'b', 'c', 'd', 'e']],
  [' \f\va \t\n\n \n', ['a']],
  ['a.\\\ntest', ['a.test']],
  ['a.\\\r\n test', ['a. test']],
  ['a\\\\\nb', ['a\\b']],
  ['a\\ \nb', ['a\\', 'b']],
  ['{+a # note \\\n+b}', ['{+a +b}']],
  ['{+a \\\n# note\n+b}', ['{+a', '+b}']],
  ['{+a \\\n\n+b}', ['{+a', '+b}']],
  ['# note \\\n  a.test', ['a.test']],
  ['a\\#b#c', ['a#b']],
  ['\\#a\\#\\#', ['#a##']],
  ['a\\\\#b', ['a\\#b']],
  ['a.test\\', ['a.test']],
  ['\\\n\\\n', []],
  ['\xa0a\x85', ['\xa0a\x85']],
];

for (const [text, expected] of LOGICAL_LINES) {
  test(`logical lines of ${JSON.stringify(text)}`, () => assert.deepEqual(linesOf(text), expected));
}

test('a place in a joined line leads back to where it was written', () => {
  const source = new SourceText('{+a\\#b \\ \\\n  +wanted} # why\n');
  const { lines, comments } = readLogicalLines(source);
  const at = lines[0].text.indexOf('+wanted');
  const range = rangeIn(lines[0], at, at + 7);
  assert.equal(source.slice(range), '+wanted');
  assert.deepEqual(source.positionAt(range.start), { line: 2, column: 3 });
  assert.deepEqual(
    comments.map((comment) => [comment.text, source.slice(comment)]),
    [[' why', '# why']],
  );
});

test('columns count characters, and a long line is shown only around the mark', () => {
  const source = new SourceText(`é€ here\n${'x'.repeat(5000)}!`);
  assert.equal(locate(source, { start: 6, end: 10 }).column, 4);
  const { column, excerpt, excerptColumn } = locate(source, { start: source.text.length - 1, end: source.text.length });
  assert.equal(column, 5001);
  assert.ok(excerpt.length < 500);
  assert.equal(excerpt[column - excerptColumn], '!');
});

test('a file is written back in the encoding that it had', () => {
  for (const [form, bytes] of Object.entries(savedForms('{+block{Café €}}\nexample.com\n'))) {
    const { text, encoding } = decodeBytes(bytes);
    assert.match(displayText(text), /^\{\+block\{Café €\}\}/, form);
    assert.deepEqual(encodeBytes(text, encoding), bytes, form);
  }
});

test('grammar and runtime show every byte alike', () => {
  for (let code = 0; code < 256; code++) {
    const byte = String.fromCharCode(code);
    assert.equal(runtimeDisplayText(byte), displayText(byte));
  }
});
