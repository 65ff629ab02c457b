import assert from 'node:assert/strict';
import { test } from 'node:test';
import { opensslCipherList } from '../../../../runtime/transport/tls/ciphers.ts';

for (const [mbedtls, openssl] of [
  ['TLS-ECDHE-RSA-WITH-AES-128-GCM-SHA256', 'ECDHE-RSA-AES128-GCM-SHA256'],
  ['TLS-ECDHE-ECDSA-WITH-AES-256-CBC-SHA384', 'ECDHE-ECDSA-AES256-SHA384'],
  ['TLS-ECDHE-ECDSA-WITH-AES-128-CCM-8', 'ECDHE-ECDSA-AES128-CCM8'],
  ['TLS-DHE-RSA-WITH-CHACHA20-POLY1305-SHA256', 'DHE-RSA-CHACHA20-POLY1305'],
  ['TLS-ECDHE-RSA-WITH-CAMELLIA-128-CBC-SHA256', 'ECDHE-RSA-CAMELLIA128-SHA256'],
  ['TLS-RSA-WITH-AES-128-CBC-SHA', 'AES128-SHA'],
  ['TLS-RSA-WITH-3DES-EDE-CBC-SHA', 'DES-CBC3-SHA'],
  ['TLS1-3-AES-256-GCM-SHA384', 'TLS_AES_256_GCM_SHA384'],
]) {
  test(`${mbedtls} is ${openssl}`, () => assert.equal(opensslCipherList(mbedtls), openssl));
}

test("OpenSSL's own names and operators stay, and blanks from continued lines go", () => {
  assert.equal(
    opensslCipherList('HIGH:!aNULL: \tAES128-SHA,TLS_AES_128_GCM_SHA256:'),
    'HIGH:!aNULL:AES128-SHA:TLS_AES_128_GCM_SHA256',
  );
});
