import assert from 'node:assert/strict';
import { afterEach, test } from 'node:test';
import { SILENT_LOG } from '../../../../runtime/base/logger.ts';
import { AccessRules } from '../../../../runtime/proxy/access/access-rules.ts';
import { MAX_AWAITING_RESET } from '../../../../runtime/proxy/access/refuse-client.ts';
import { eventually } from '../../../support/device.ts';
import { fakeDns, proxyRuleset, request, startProxy } from '../../../support/proxy.ts';
import { closeAll, startHttpOrigin } from '../../../support/servers.ts';

afterEach(closeAll);

const { lookup } = fakeDns({ 'home.test': ['127.0.0.1', '::1'] });

async function rulesOf(config: string) {
  const rules = new AccessRules((await proxyRuleset({ config })).settings.accessRules, SILENT_LOG, lookup);
  await rules.pending;
  return rules;
}

for (const [config, admitted, refused] of [
  ['', ['10.0.0.1', '::1'], []],
  [
    'permit-access 10.0.0.0/8\ndeny-access 10.1.0.0/16',
    ['10.2.3.4', '::ffff:10.2.3.4'],
    ['10.1.0.1', '::ffff:10.1.0.1', '11.0.0.1', '::1'],
  ],
  ['deny-access 10.1.0.0/16\npermit-access 10.0.0.0/8', ['10.1.0.1'], []],
  ['deny-access 10.0.0.1', [], ['10.0.0.1', '10.0.0.2']],
  ['permit-access 127.0.0.0/26\ndeny-access 127.0.0.1 127.0.0.9', ['127.0.0.1', '127.0.0.2'], ['127.0.0.64']],
  ['deny-access 10.0.0.1 10.0.0.9', [], ['10.0.0.1']],
  ['permit-access 10.0.0.0/8\ndeny-access 10.0.0.1\ndeny-access 10.0.0.1 10.0.0.9', ['10.0.0.2'], ['10.0.0.1']],
  ['deny-access 10.0.0.1\npermit-access 10.0.0.1 10.0.0.9', ['10.0.0.1'], []],
  ['permit-access [2001:db8::]/32', ['2001:db8:1::5'], ['2001:db9::1', '10.0.0.1']],
  ['permit-access [fe80::]/10', ['fe80::1%eth0'], []],
  ['permit-access [::ffff:192.0.2.0]/120', ['192.0.2.9'], ['192.0.3.9']],
  ['permit-access home.test', ['127.0.0.1', '::1'], ['127.0.0.2']],
  ['permit-access unknown.test', [], ['127.0.0.1']],
  ['permit-access 127.0.0.1\ndeny-access unknown.test', [], ['127.0.0.1']],
] as const) {
  test(`clients under ${JSON.stringify(config)}`, async () => {
    const rules = await rulesOf(config);
    assert.deepEqual(
      [...admitted, ...refused].filter((host) => rules.admits({ host, port: 5000 })),
      admitted,
    );
  });
}

test('destinations go by address and port', async () => {
  const rules = await rulesOf('deny-access 10.0.0.1 192.0.2.0/24\npermit-access 10.0.0.1 192.0.2.7:80');
  const allows = (host: string, port: number) => rules.allows({ host: '10.0.0.1', port: 5000 }, { host, port });
  assert.deepEqual(
    [allows('192.0.2.7', 80), allows('::ffff:c000:207', 80), allows('192.0.2.7', 81), allows('192.0.2.8', 80)],
    [true, true, false, false],
  );
});

test('a refused client is sent no byte, also after a swap', async () => {
  const proxy = await startProxy({ config: 'permit-access home.test' }, { lookup });
  assert.equal(
    await (await proxy.connect({ localAddress: '127.0.0.2' })).send(request('GET', 'http://p.p/')).readToEnd(),
    '',
  );
  const client = await proxy.connect();
  const nextRules = [
    await proxyRuleset({ config: 'permit-access home.test' }),
    await proxyRuleset({ config: 'deny-access home.test' }),
  ];
  for (const ruleset of nextRules) {
    assert.equal((await client.send(request('GET', 'http://p.p/')).readMessage()).status, 200);
    proxy.server.swap(ruleset);
  }
  assert.equal(await client.send(request('GET', 'http://p.p/')).readToEnd(), '');
});

test('a refused client is reset once it speaks or has waited, and takes no place from the others', async ({ mock }) => {
  const proxy = await startProxy({ config: 'permit-access 127.0.0.1\nmax-client-connections 1' });
  mock.timers.enable({ apis: ['setTimeout'] });
  const strangers = [];
  while (strangers.length <= MAX_AWAITING_RESET) strangers.push(await proxy.connect({ localAddress: '127.0.0.2' }));
  const [speaker, silent] = strangers;
  assert.equal(await strangers[MAX_AWAITING_RESET].readToEnd(), '');
  assert.equal((await (await proxy.connect()).send(request('GET', 'http://p.p/')).readMessage()).status, 200);
  assert.deepEqual([speaker.ending, silent.ending], [undefined, undefined]);

  assert.equal(await speaker.send('G').readToEnd(), '');
  mock.timers.tick(1000);
  assert.equal(await silent.readToEnd(), '');
  assert.deepEqual([speaker.ending, silent.ending], ['reset', 'reset']);
});

test('a refused destination is a 503 by any spelling, even if another client has left a connection to it', async () => {
  const origin = await startHttpOrigin((_, response) => response.end());
  const config = 'connection-sharing 1\npermit-access 127.0.0.2\npermit-access 127.0.0.1 127.0.0.9';
  const proxy = await startProxy({ config }, { lookup });
  const privileged = await proxy.connect({ localAddress: '127.0.0.2' });
  assert.equal((await privileged.send(request('GET', `http://${origin.authority}/`)).readMessage()).status, 200);
  for (const host of ['127.0.0.1', 'home.test', '0.0.0.0', '[::ffff:7f00:1]']) {
    assert.equal((await proxy.get(`http://${host}:${origin.port}/`)).status, 503, host);
  }
  assert.equal(origin.accepted, 1);
});

test('a denial of one destination keeps the client from that destination only', async () => {
  const origin = await startHttpOrigin((_, response) => response.end());
  const proxy = await startProxy({ config: 'permit-access 127.0.0.0/26\ndeny-access 127.0.0.1 127.0.0.9' });
  assert.equal((await proxy.get(`http://${origin.authority}/`)).status, 200);
  assert.match((await proxy.get(`http://127.0.0.9:${origin.port}/`)).body, /access rules forbid/);
});

for (const config of ['permit-access late.test', 'permit-access 127.0.0.1\ndeny-access other.test']) {
  test(`a name that could not be looked up at start is tried again: ${JSON.stringify(config)}`, async () => {
    const known: Record<string, string[]> = {};
    const proxy = await startProxy({ config }, { lookup: fakeDns(known).lookup });
    assert.equal(await (await proxy.connect()).send(request('GET', 'http://p.p/')).readToEnd(), '');
    Object.assign(known, { 'late.test': ['127.0.0.1'], 'other.test': ['127.0.0.2'] });
    await eventually(async () => assert.equal((await proxy.get('http://p.p/')).status, 200));
  });
}

test('new rules use the last addresses of a name while DNS is silent', async () => {
  const { accessRules } = (await proxyRuleset({ config: 'permit-access home.test' })).settings;
  const rules = new AccessRules(accessRules, SILENT_LOG, () => undefined, await rulesOf('permit-access home.test'));
  assert.equal(rules.pending, undefined);
  assert.ok(rules.admits({ host: '127.0.0.1', port: 5000 }));
});
