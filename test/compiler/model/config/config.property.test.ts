import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Ajv } from 'ajv';
import fc from 'fast-check';
import { DIRECTIVES } from '../../../../runtime/engine/settings/directives.ts';
import { SETTINGS_SCHEMA } from '../../../../runtime/engine/settings/settings-schema.ts';
import { propertyOptions } from '../../../support/property.ts';
import { settingsOf } from './settings-of.ts';

const PIECES = [
  ...'01/.:@[]<>~+#\\ \t\r\0(*-',
  '0x',
  '99999999999',
  '127.0.0.1',
  '[::1]',
  'a.test',
  ':80',
  '/24',
  ' . ',
];
const text = fc.array(fc.oneof(fc.constantFrom(...PIECES), fc.string({ unit: 'binary', maxLength: 1 })), {
  maxLength: 7,
});
const name = fc.constantFrom(...Object.keys(DIRECTIVES), 'forward /', 'forward-socks5 / a', 'permit-access', '');
const line = fc.tuple(name, text).map(([first, rest]) => `${first} ${rest.join('')}`);
const file = (lines: fc.Arbitrary<string>) =>
  fc.oneof(
    { weight: 5, arbitrary: fc.array(lines, { maxLength: 12 }).map((all) => all.join('\n')) },
    fc.uint8Array({ maxLength: 200 }),
  );

test('any config and trust file give settings that a device will load, and diagnostics with a place', () => {
  const fits = new Ajv({ allowUnionTypes: true }).compile(SETTINGS_SCHEMA);
  const property = fc.property(file(line), file(text.map((pieces) => pieces.join(''))), (config, trust) => {
    const { settings, diagnostics } = settingsOf(config, trust);
    assert.ok(fits(settings), JSON.stringify(fits.errors));
    for (const { line, column, message } of diagnostics) assert.ok(line >= 1 && column >= 1 && message !== '');
  });
  fc.assert(property, propertyOptions(500));
});
