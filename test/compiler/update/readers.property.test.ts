import assert from 'node:assert/strict';
import path from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { copyPath, formatLock, parseLock } from '../../../compiler/load/lock-file.ts';
import { expiryMs } from '../../../compiler/update/expiry.ts';
import { propertyOptions } from '../../support/property.ts';

const HOUR_MS = 3_600_000;
const file = { url: fc.webUrl({ withQueryParameters: true }), sha256: fc.stringMatching(/^[0-9a-f]{64}$/) };
const plain = { noNullPrototype: true };
const list = fc.record(
  {
    ...file,
    rules: fc.nat(),
    configs: fc.array(fc.string()),
    includes: fc.array(fc.record(file, plain), { maxLength: 2 }),
  },
  plain,
);

test("a lock file reads back as it was written, and its copies lie in the copies' folder", () => {
  const holds = (entry) => {
    assert.deepEqual(parseLock(formatLock([entry])), [entry]);
    assert.equal(path.dirname(copyPath('home', entry)), path.join('home', 'subscriptions'));
  };
  fc.assert(fc.property(list, holds), propertyOptions());
});

test('a lock file with any other value in any place is read, or refused with advice', () => {
  const holds = (entry, key, value) => {
    const lock = key === 'lists' ? { lists: value } : { lists: [key === 'entry' ? value : { ...entry, [key]: value }] };
    try {
      for (const each of parseLock(JSON.stringify({ version: 1, ...lock })))
        for (const part of [each, ...each.includes]) copyPath('.', part);
    } catch (error) {
      assert.match(error.message, /privet update/);
    }
  };
  const keys = fc.constantFrom('lists', 'entry', 'url', 'sha256', 'rules', 'configs', 'includes');
  fc.assert(fc.property(list, keys, fc.jsonValue(), holds), propertyOptions());
  assert.throws(() => parseLock('{"version":2}'), /needs a newer Privet/);
  assert.throws(() => parseLock('{\n<<<<<<< HEAD\n'), /merge conflict/);
});

test('Expires gives its period, a day where it has none, and always from an hour to two weeks', () => {
  const hours = {
    '4 days (update frequency)': 96,
    '12 Hours': 12,
    '8h': 8,
    '2': 48,
    '1.5 d': 36,
    '90 minutes': 1.5,
    '1 week': 168,
  };
  const clamped = { '0 days': 1, '5 min': 1, '1 month': 336, '': 24, never: 24, '2027-01-01': 24, '12 March 2027': 24 };
  for (const [text, expected] of Object.entries({ ...hours, ...clamped }))
    assert.equal(expiryMs(text) / HOUR_MS, expected, text);
  const isBounded = (count, rest) =>
    expiryMs(`${count}${rest}`) >= HOUR_MS && expiryMs(`${count}${rest}`) <= 336 * HOUR_MS;
  fc.assert(fc.property(fc.double(), fc.string(), isBounded), propertyOptions());
});
