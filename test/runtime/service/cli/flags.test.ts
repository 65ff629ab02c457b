import assert from 'node:assert/strict';
import { test } from 'node:test';
import { resolveFlags } from '../../../../runtime/service/cli/flags.ts';
import { UsageError } from '../../../../runtime/service/cli/usage-error.ts';

const VARIABLES = {
  PRIVET_LISTEN: '127.0.0.1:1, [::1]:2',
  PRIVET_PUBLIC_KEY: 'old.pub,new.pub',
  PRIVET_ALLOW_UNSIGNED: 'true',
  PRIVET_POLL: '0.5',
  PRIVET_STATE_DIR: 'a, b',
  PRIVET_ADMIN: ':3',
  PRIVET_ADMIN_TOKEN: 'token',
  PRIVET_REQUEST_LOG: '10',
  PRIVET_BUNDLE_HEADER: 'X-Key: a, b',
  PRIVET_PROCESS_NAME: 'privoxy',
  PRIVET_WORKERS: '2',
  PRIVET_CA_DIRECTORY: 'ca',
  PRIVET_CA_PASSWORD: 'sesame',
  PRIVET_AUTH_FILE: 'users',
  PRIVET_ALLOW_EXTERNAL_FILTERS: '0',
  PRIVET_LOG_FORMAT: 'json',
};

test('every flag is also a variable', () => {
  assert.deepEqual(resolveFlags({}, VARIABLES), {
    listen: [
      { host: '127.0.0.1', port: 1 },
      { host: '::1', port: 2 },
    ],
    publicKeyFiles: ['old.pub', 'new.pub'],
    allowUnsigned: true,
    pollSeconds: 0.5,
    stateDir: 'a, b',
    admin: { host: '', port: 3 },
    adminToken: 'token',
    requestLogSize: 10,
    bundleHeaders: { 'x-key': 'a, b' },
    processName: 'privoxy',
    workers: 2,
    caDirectory: 'ca',
    caPassword: 'sesame',
    authFile: 'users',
    allowExternalFilters: false,
    logFormat: 'json',
  });
});

test('a flag beats its variable, and an empty variable is unset', () => {
  const options = resolveFlags(
    { listen: ['localhost:9'], 'allow-external-filters': true },
    { ...VARIABLES, PRIVET_POLL: '' },
  );
  assert.deepEqual(options.listen, [{ host: 'localhost', port: 9 }]);
  assert.equal(options.allowExternalFilters, true);
  assert.equal(options.pollSeconds, 300);
});

test('a bad value is wrong usage, and the message names where it came from', () => {
  const bad = { listen: '8118', admin: 'a:65536', poll: '0', workers: '1.5', 'log-format': 'xml', 'auth-file': '' };
  for (const [name, value] of Object.entries(bad)) {
    const named = (error: unknown) => error instanceof UsageError && error.message.startsWith(`--${name} takes`);
    assert.throws(() => resolveFlags({ [name]: [value] }, {}), named);
  }
  assert.throws(() => resolveFlags({}, { PRIVET_ALLOW_UNSIGNED: 'maybe' }), /PRIVET_ALLOW_UNSIGNED takes 1 or 0/);
});
