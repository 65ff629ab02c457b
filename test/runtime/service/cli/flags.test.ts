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
  PRIVET_LISTEN_TLS: ':4',
  PRIVET_TLS_CERT: 'cert.pem',
  PRIVET_TLS_KEY: 'key.pem',
  PRIVET_PROXY_PROTOCOL: '10.0.0.0/8,[2001:db8::]/32, ::1',
  PRIVET_DRAIN: '1.5',
  PRIVET_STOP_TIMEOUT: '0',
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
    tls: { listen: [{ host: '', port: 4 }], certificateFile: 'cert.pem', keyFile: 'key.pem' },
    balancers: [
      { address: '10.0.0.0', bits: 8 },
      { address: '2001:db8::', bits: 32 },
      { address: '::1', bits: 128 },
    ],
    drainSeconds: 1.5,
    stopTimeoutSeconds: 0,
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
  for (const network of ['', 'balancer.test', '10.0.0.0/33', '10.0.0/8', '::1/129', '10.0.0.0/']) {
    assert.throws(() => resolveFlags({ 'proxy-protocol': [network] }, {}), /--proxy-protocol takes/);
  }
  assert.throws(() => resolveFlags({ 'listen-tls': [':1'] }, {}), /must be given together/);
  assert.throws(() => resolveFlags({}, { PRIVET_ALLOW_UNSIGNED: 'maybe' }), /PRIVET_ALLOW_UNSIGNED takes 1 or 0/);
});
