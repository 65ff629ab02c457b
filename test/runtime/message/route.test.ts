import assert from 'node:assert/strict';
import { test } from 'node:test';
import { maskPasswords } from '../../../runtime/base/secrets.ts';
import { parseForwardOverride } from '../../../runtime/message/route.ts';

test('each form of forward-override gives its route, with the default ports', () => {
  const routes = {
    'forward .': {},
    'FORWARD  a.test': { parent: { host: 'a.test', port: 8000 } },
    'forward-webserver [::1]:0x50': { webserver: { host: '::1', port: 80 } },
    'forward-socks4a s.test a.test:1': {
      socks: { host: 's.test', port: 1080, version: '4a' },
      parent: { host: 'a.test', port: 1 },
    },
    'forward-socks5t me:pw@s.test:9050 .': {
      socks: { host: 's.test', port: 9050, version: '5t', credentials: { user: 'me', password: 'pw' } },
    },
  };
  for (const [text, route] of Object.entries(routes)) assert.deepEqual(parseForwardOverride(text), { route });
});

test('a wrong keyword or number of fields is told apart from a bad address', () => {
  const faultOf = (text: string) => Object.values(parseForwardOverride(text))[0];
  for (const text of ['', 'socks a', 'forward', 'forward a b', 'forward-socks5 a', 'forward-socks6 a .']) {
    assert.equal(faultOf(text), 'syntax', text);
  }
  for (const text of ['forward a:b', 'forward [a', 'forward-socks5 :1 .', 'forward-socks4 a:-1 .', 'forward a:65536']) {
    assert.equal(faultOf(text), 'address', text);
  }
});

test('only passwords are masked', () => {
  assert.equal(
    maskPasswords('forward-socks5 me:a@b@s.test:1 you@a.test:2'),
    'forward-socks5 me:********@s.test:1 you@a.test:2',
  );
});
