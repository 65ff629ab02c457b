import assert from 'node:assert/strict';
import type { LookupAddress } from 'node:dns';
import path from 'node:path';
import { afterEach, test } from 'node:test';
import { resolveHost } from '../../../../runtime/transport/net/addresses.ts';
import { lookUpDirectly } from '../../../../runtime/transport/net/direct-lookup.ts';
import { createLookup } from '../../../../runtime/transport/net/system-lookup.ts';
import { startDnsServer } from '../../../support/dns-server.ts';
import { savedForms } from '../../../support/saved-forms.ts';
import { closeAll } from '../../../support/servers.ts';
import { tempFolder } from '../../../support/temp-folder.ts';

afterEach(closeAll);

const HOSTS = '127.0.0.1\tlocalhost\n::1 ip6 LocalHost # comment.test\n0.0.0.0 listed.test\n# 10.0.0.9 shop.test\n';

async function sourcesOf(hosts: string | Uint8Array, resolvConf = 'search corp.test\n') {
  const known = { 'shop.test': '192.0.2.1', 'listed.test': '192.0.2.2', 'wiki.corp.test': '192.0.2.3' };
  const { address } = await startDnsServer({ ...known, 'shop.test.corp.test': '192.0.2.4' });
  const folder = tempFolder({ hosts, 'resolv.conf': resolvConf });
  return { hostsFile: path.join(folder, 'hosts'), resolvConf: path.join(folder, 'resolv.conf'), servers: [address] };
}

/** A look-up whose two threads are held by names that get no answer until the test gives one. */
async function congested() {
  const sources = await sourcesOf(HOSTS);
  const calls = new Map<string, (found: LookupAddress[]) => void>();
  const system = (host: string) => new Promise<LookupAddress[]>((resolve) => calls.set(host, resolve));
  const lookup = createLookup(system, (host, family) => lookUpDirectly(host, family, sources), 2);
  const resolve = (host: string, family?: 4) => resolveHost(host, lookup, family);
  for (const name of ['silent1.test', 'silent2.test']) void resolve(name);
  return { calls, resolve };
}

test('while look-ups hang, other names come from the hosts file and from DNS', async () => {
  const { calls, resolve } = await congested();
  assert.deepEqual(await resolve('localhost'), ['127.0.0.1', '::1']);
  assert.deepEqual(await resolve('localhost', 4), ['127.0.0.1']);
  assert.deepEqual(await resolve('LISTED.test'), ['0.0.0.0']);
  assert.deepEqual(await resolve('shop.test'), ['192.0.2.1']);
  assert.deepEqual(await resolve('wiki'), ['192.0.2.3']);
  await assert.rejects(resolve('comment.test'), { code: 'ENOTFOUND' });
  assert.deepEqual([...calls.keys()], ['silent1.test', 'silent2.test']);
});

test('a name that only the system may know waits for a thread', async () => {
  const { calls, resolve } = await congested();
  const printer = resolve('printer.local');
  await assert.rejects(resolve('unknown.test'));
  calls.get('silent1.test')?.([{ address: '192.0.2.8', family: 4 }]);
  await resolve('shop.test');
  calls.get('printer.local')?.([{ address: '192.0.2.9', family: 4 }]);
  assert.deepEqual(await printer, ['192.0.2.9']);
});

test('ndots decides whether the search domains come first, and a final dot leaves them out', async () => {
  const sources = await sourcesOf('', 'search corp.test\noptions ndots:5\n');
  assert.deepEqual(await lookUpDirectly('shop.test', 0, sources), ['192.0.2.4']);
  assert.deepEqual(await lookUpDirectly('shop.test.', 0, sources), ['192.0.2.1']);
});

for (const [form, bytes] of Object.entries(savedForms(HOSTS))) {
  test(`a hosts file in ${form}`, async () => {
    assert.deepEqual(await lookUpDirectly('localhost', 0, await sourcesOf(bytes)), ['127.0.0.1', '::1']);
  });
}
