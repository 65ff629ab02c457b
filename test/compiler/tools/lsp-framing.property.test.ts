import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import fc from 'fast-check';
import { skipBadFrames } from '../../../compiler/tools/lsp/framing.ts';
import { propertyOptions } from '../../support/property.ts';

test('valid messages pass whole, however they are cut and whatever lies between them', async () => {
  const junk = fc.constantFrom(
    '',
    'junk',
    '\r\n\r\n',
    'Content-Length: x\r\n\r\n',
    'Content-Length: 0\r\n\r\n',
    'x'.repeat(3000),
  );
  const body = fc.constantFrom('{}', '"é😀"', 'Content-Length: 1\r\n\r\n', 'y'.repeat(3000));
  const extra = fc.constantFrom('', 'Content-Type: application/vscode-jsonrpc; charset=utf-8\r\n');
  const frame = (text: string, header = '') => `Content-Length: ${Buffer.byteLength(text)}\r\n${header}\r\n${text}`;
  const property = fc.asyncProperty(
    fc.array(fc.tuple(junk, body, extra)),
    fc.integer({ min: 1, max: 5000 }),
    async (parts, size) => {
      const bytes = Buffer.from(parts.map(([before, text, header]) => before + frame(text, header)).join(''));
      const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
        bytes.subarray(index * size, (index + 1) * size),
      );
      const passed = Buffer.concat(await Readable.from(chunks).pipe(skipBadFrames()).toArray());
      assert.equal(String(passed), parts.map(([, text]) => frame(text)).join(''));
    },
  );
  await fc.assert(property, propertyOptions(50));
});
