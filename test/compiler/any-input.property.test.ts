import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { emitBundle } from '../../compiler/emit/emit-bundle.ts';
import { openBundle } from '../../runtime/engine/bundle/open-bundle.ts';
import { readUrl } from '../../runtime/engine/decide.ts';
import { modelOf } from '../support/linear-matcher.ts';
import { propertyOptions } from '../support/property.ts';

const soup = (start: string[], pieces: string[]) =>
  fc
    .tuple(
      fc.constantFrom(...start),
      fc.array(
        fc.oneof({ weight: 12, arbitrary: fc.constantFrom(...pieces) }, fc.string({ unit: 'binary', maxLength: 2 })),
        { maxLength: 40, size: 'max' },
      ),
    )
    .map(([first, rest]) => first + rest.join(''));

const COMMON = [
  '\n',
  '\n',
  '\r\n',
  '\r',
  '\0',
  ' ',
  '\t',
  '\\',
  '\\\n',
  '#',
  '\\#',
  '.',
  '*',
  '/',
  ':',
  'a.test',
  'b',
  '(',
  ')',
  '[',
  ']',
  '?',
  '=',
  '|',
  '^',
  '$',
  'é',
];
const INPUTS = {
  actions: soup(
    ['', '{+block{x}}\n', '{{alias}}\n', '{{settings}}\nfor-privoxy-version='],
    [
      ...COMMON,
      '{',
      '}',
      '{{',
      '}}',
      '<',
      '>',
      '-',
      '80',
      '+block',
      '+filter{a}',
      '+redirect{s@a@b@}',
      '-filter',
      '\n{-block}\n',
      'TAG:',
      'PCRE-HOST-PATTERN:',
    ],
  ),
  list: soup(
    ['', '[Adblock]\n', '0.0.0.0 a.test\n', 'a.test\nb.test\n'],
    [
      ...COMMON,
      '||',
      '@@',
      '!',
      '~',
      ',',
      '##',
      '0.0.0.0 ',
      '::1 ',
      '$script',
      '$domain=',
      'third-party',
      'badfilter',
      '$method=',
      '$document',
      '.*',
    ],
  ),
} as const;

for (const kind of ['actions', 'list'] as const) {
  test(`any ${kind} text gives diagnostics inside the file, and a bundle that loads and decides`, async () => {
    const property = fc.asyncProperty(INPUTS[kind], async (text) => {
      const { model, diagnostics } = modelOf([[kind, text]]);
      const lineCount = text.split(/\r\n?|\n/).length;
      for (const { line, column } of diagnostics) assert.ok(line >= 1 && line <= lineCount && column >= 1);

      const ruleset = openBundle(await emitBundle(model));
      assert.equal([...ruleset.rules()].length, model.sections.flatMap(({ rules }) => [...rules]).length);
      assert.ok(ruleset.actionsFor(readUrl('http://a.test/b'), { headers: ['Referer: http://b.test/'] }).on);
    });
    await fc.assert(property, propertyOptions(400));
  });
}
