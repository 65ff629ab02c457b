import assert from 'node:assert/strict';
import { test } from 'node:test';
import { compileSettings } from '../../../../compiler/model/config/compile-settings.ts';
import { encodeBytes } from '../../../../grammar/source/encoding.ts';
import { DEFAULT_SETTINGS } from '../../../../runtime/engine/settings/settings.ts';
import { settingsOf } from './settings-of.ts';

const findings = (config: string) => settingsOf(config).diagnostics.map(({ severity, code }) => `${severity} ${code}`);

test('an empty config gives the defaults', () => {
  assert.deepEqual(settingsOf(''), { settings: DEFAULT_SETTINGS, diagnostics: [] });
});

test('a later line replaces an earlier one, unless the directive adds', () => {
  const { settings, diagnostics } = settingsOf(`
    TOGGLE 1
    toggle 0
    debug 1
    debug 01024
    buffer-limit 0777
    socket-timeout 99999999999
    listen-address [::1]:1
    listen-address localhost:2
    max-client-connections 5
    client-header-order A B
    client-header-order Host \tAccept
    client-specific-tag calm No  blocks.
    trust-info-url http://a.test/
    trust-info-url http://b.test/`);
  assert.deepEqual(diagnostics, []);
  assert.deepEqual(settings, {
    ...DEFAULT_SETTINGS,
    toggle: false,
    debug: 1025,
    'buffer-limit': 777,
    'socket-timeout': 2 ** 31 - 1,
    listenAddresses: [
      { host: '::1', port: 1 },
      { host: 'localhost', port: 2 },
    ],
    maxClientConnections: 5,
    clientHeaderOrder: ['Host', 'Accept'],
    clientTags: [{ name: 'calm', description: 'No  blocks.' }],
    trustInfoUrls: ['http://a.test/', 'http://b.test/'],
    written: settings.written,
  });
});

test('a leading zero leaves a number decimal, in a port too', () => {
  const { settings } = settingsOf(
    'debug 08\nsocket-timeout +010\nforward / a.test:08080\nforward-socks5 / a.test:01050 .',
  );
  const [{ route: first }, { route: second }] = settings.forwards;
  assert.deepEqual(
    [settings.debug, settings['socket-timeout'], first.parent?.port, second.socks?.port],
    [8, 10, 8080, 1050],
  );
});

test('connections are kept open only where there is no config at all', () => {
  const timeouts = (settings) => [settings['keep-alive-timeout'], settings['default-server-timeout']];
  assert.deepEqual(timeouts(compileSettings({ configs: [] }, [])), [60, 60]);
  assert.deepEqual(timeouts(settingsOf('').settings), [0, 0]);
});

test('connect-policy is dns unless the config says otherwise', () => {
  assert.equal(settingsOf('').settings.connectPolicy, 'dns');
  assert.equal(settingsOf('connect-policy Cautious').settings.connectPolicy, 'cautious');
});

test('access lines become address ranges', () => {
  const lines = [
    'permit-access 127.1',
    'deny-access [::ffff:192.0.2.0]/120 Example.test:https/24',
    'permit-access 0/0',
  ];
  assert.deepEqual(settingsOf(lines.join('\n')).settings.accessRules, [
    { permit: true, source: { host: '127.0.0.1' } },
    {
      permit: false,
      source: { host: '::ffff:192.0.2.0', bits: 120 },
      destination: { host: 'example.test', bits: 24, port: 443 },
    },
    { permit: true, source: { host: '0.0.0.0', bits: 0 } },
  ]);
});

const CASES = {
  'error bad-directive-value': [
    ...['toggle', 'toggle 01', 'toggle yes', 'single-threaded', 'debug 00x8', 'debug 1 2', 'buffer-limit 1k'],
    ...['socket-timeout -1', 'compression-level 10', 'max-client-connections 0', 'listen-address 8118'],
    ...['listen-address ::1:8118', 'listen-address localhost:0', 'listen-address localhost:70000', 'listen-address'],
    ...['connect-policy', 'connect-policy 1', 'console-address 8119'],
  ],
  'error bad-forward': [
    ...['forward / host:port', 'forward / host:0', 'forward / [::1', 'forward / http://host:80', 'forward / :80'],
    ...['forward-socks5 / . .', 'forward-socks4 / a:1 b:65536', 'forward-sock5 / a:1 .', 'forward_socks5 / a:1 .'],
  ],
  'error bad-access-rule': [
    ...['permit-access ::1', 'permit-access 300.1.1.1', 'permit-access 10.0.0.0/x', 'permit-access 10.0.0.0/129'],
    ...[
      'deny-access *.org',
      'deny-access :80',
      'deny-access 10.0.0.1 [1:2]',
      'deny-access 1.1.1.1:nope',
      'deny-acess a',
    ],
  ],
  'warning unknown-directive': ['suppress-blocklists', 'trusted-cgi-referrer x', 'constructor 1', '__proto__ 1'],
  'warning openwrt-format': ["config privoxy 'privoxy'", 'option confdir /x', 'list actionsfile a.action'],
  'warning missing-argument': ['hostname', 'actionsfile', 'trustfile'],
  'warning ignored-text': ['listen-address 127.0.0.1:81x', 'permit-access 10.0.0.0/8:80'],
  'warning hexadecimal-number': ['debug 0x400'],
  'warning open-proxy': ['listen-address :8118', 'listen-address [::]:8118', 'listen-address 192.168.1.1:8118'],
  'info directive-without-effect': ['templdir x', 'split-large-forms 1', 'hide-console', 'receive-buffer-size 9000'],
};
for (const [finding, lines] of Object.entries(CASES)) {
  test(finding, () => {
    for (const line of lines) assert.deepEqual(findings(line), [finding], line);
  });
}

test('what asks for nothing, or is guarded, gets no finding', () => {
  assert.deepEqual(findings('split-large-forms 0\nlisten-address :8118\npermit-access 10.0.0.0/8\nca-password'), []);
});

test('a slip gets the nearest directive', () => {
  assert.equal(settingsOf('enforce-block 1').diagnostics[0].hint, 'did you mean "enforce-blocks"?');
});

test("no setting holds the CA's password, and no shown line or warning holds any", () => {
  const { settings, diagnostics } = settingsOf('ca-password sesame\nforward-socks5 / me:se:c@ret@tor.test .\nnope 1');
  assert.deepEqual(settings.written, [
    { name: 'ca-password', value: '********' },
    { name: 'forward-socks5', value: '/ me:********@tor.test .' },
  ]);
  assert.deepEqual(settings.forwards[0].route.socks?.credentials, { user: 'me', password: 'se:c@ret' });
  assert.doesNotMatch(JSON.stringify(settings), /sesame/);
  assert.deepEqual(diagnostics.map(({ code }) => code).sort(), ['password-in-bundle', 'unknown-directive']);
  assert.doesNotMatch(JSON.stringify(diagnostics), /se:c/);
});

test('an empty trust file is not the same as none', () => {
  assert.equal(settingsOf('').settings.trust, undefined);
  assert.deepEqual(settingsOf('', '').settings.trust, []);
});

test('a config and a trust file mean the same however they are saved', () => {
  const [config, trust] = ['logdir /var/log/caf\xc3\xa9\nforward / a.test # b\ntoggle 0\n', '+a.test\n~b.test\n'];
  const expected = settingsOf(encodeBytes(config, 'bytes'), trust);
  assert.equal(expected.settings.logdir, '/var/log/café');
  for (const encoding of ['bytes', 'utf-8-bom', 'utf-16le', 'utf-16le-bom', 'utf-16be-bom'] as const) {
    for (const lineEnd of ['\r\n', '\r', ' \t\n']) {
      const saved = (text: string) => encodeBytes(text.trimEnd().replaceAll('\n', lineEnd), encoding);
      assert.deepEqual(settingsOf(saved(config), saved(trust)), expected, encoding);
    }
  }
  assert.equal(settingsOf(Buffer.from('logdir /caf\xe9', 'latin1')).settings.logdir, '/café');
});
