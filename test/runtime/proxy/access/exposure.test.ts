import assert from 'node:assert/strict';
import { test } from 'node:test';
import { exposureWarning } from '../../../../runtime/proxy/access/exposure.ts';

const on = (...hosts: string[]) => hosts.map((host) => ({ host, port: 8118 }));

test('listening beyond loopback warns, unless something keeps strangers out', () => {
  assert.match(exposureWarning(on('127.0.0.1', '::'), false) ?? '', /^Anyone who can reach \[::\]:8118 can use/);
  assert.equal(exposureWarning(on('127.0.0.1', '::1'), false), undefined);
  assert.equal(exposureWarning(on('0.0.0.0'), true), undefined);
});
