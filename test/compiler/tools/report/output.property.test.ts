import assert from 'node:assert/strict';
import { test } from 'node:test';
import { applyPatch } from 'diff';
import fc from 'fast-check';
import { jsonChunks } from '../../../../compiler/tools/report/json-chunks.ts';
import { shortened } from '../../../../compiler/tools/report/terminal.ts';
import { unifiedDiff } from '../../../../compiler/tools/report/unified-diff.ts';
import { propertyOptions } from '../../../support/property.ts';

test('JSON in pieces is what JSON.stringify gives, and no piece is large', () => {
  const replacer = (key: string, value: unknown) =>
    key === 'a' ? undefined : typeof value === 'string' ? `${value}!` : value;
  fc.assert(
    fc.property(fc.jsonValue(), fc.jsonValue(), (first, second) => {
      const value = { a: 1, first, none: undefined, text: 'x', many: [...Array(2100).fill('b'), undefined, second] };
      const chunks = [...jsonChunks(value, replacer)];
      assert.equal(chunks.join(''), JSON.stringify(value, replacer));
      assert.ok(chunks.length > 2100);
    }),
    propertyOptions(30),
  );
});

test('a unified diff turns the old text into the new', () => {
  const text = fc.string({ unit: fc.constantFrom('a', 'b', '\n', '\n', '\r\n', '\t', '\xe9', '-', '\\') });
  fc.assert(
    fc.property(text, text, (before, after) => {
      assert.equal(applyPatch(before, unifiedDiff('a', before, after), { autoConvertLineEndings: false }), after);
    }),
    propertyOptions(300),
  );
});

test('shortening never splits a character', () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom('a', '😀'), maxLength: 30 }), (text) => {
      assert.match(shortened(text, 10), /^[a😀…]{0,11}$/u);
    }),
    propertyOptions(),
  );
});
