import assert from 'node:assert/strict';
import { afterEach, describe, test } from 'node:test';
import { type AccessRecord, type Logger, SILENT_LOG } from '../../../runtime/base/logger.ts';
import { ProxyState } from '../../../runtime/pipeline/exchange/proxy-state.ts';
import { createProxyServer } from '../../../runtime/proxy/proxy-server.ts';
import { releaseOldRules } from '../../../runtime/service/lifecycle.ts';
import { eventually } from '../../support/device.ts';
import { Peer } from '../../support/peer.ts';
import { head, ok, proxyRuleset, request, startProxy } from '../../support/proxy.ts';
import { FILTERED, scripted } from '../../support/scripted.ts';
import { closeAll, closeLater, freePort, startRawServer } from '../../support/servers.ts';

afterEach(closeAll);

const ANY_PORT = { host: '127.0.0.1', port: 0 };

function proxyWithoutRules() {
  const server = createProxyServer(undefined, { log: SILENT_LOG, state: new ProxyState() });
  closeLater(() => server.close());
  return server;
}

describe('listening', () => {
  test('on several addresses, and without rules nothing gets through', async () => {
    const server = proxyWithoutRules();
    const [first, second] = await server.listen([ANY_PORT, { host: '::1', port: 0 }]);
    const ask = async ({ host, port }: typeof first) =>
      (await Peer.connect(port, { host })).end(request('GET', 'http://p.p/')).readToEnd();
    assert.match(await ask(first), /^HTTP\/1.1 503 No rules/);
    server.swap(await proxyRuleset({}));
    assert.match(await ask(second), /^HTTP\/1.1 200/);
  });

  test('a port in use is one line, and the other addresses are let go', async () => {
    const taken = await startRawServer(() => {});
    const port = await freePort();
    await assert.rejects(
      proxyWithoutRules().listen([
        { ...ANY_PORT, port },
        { ...ANY_PORT, port: taken.port },
      ]),
      {
        message: `cannot listen on ${taken.authority}: address already in use`,
      },
    );
    await assert.rejects(Peer.connect(port), { code: 'ECONNREFUSED' });
  });

  test('max-client-connections refuses the next client, until one leaves', async () => {
    const proxy = await startProxy({ config: 'max-client-connections 1' });
    const first = await proxy.connect();
    const refused = await proxy.connect();
    assert.match(await refused.readToEnd(), /^HTTP\/1.1 503 Too many open connections/);
    first.end();
    await eventually(() => assert.equal(proxy.server.connections, 0));
    assert.equal((await proxy.get('http://p.p/')).status, 200);
  });
});

describe('a swap', () => {
  test('frees the old rules, though a tunnel and an idle connection from their time stay open', async () => {
    const { client, proxy, url, begin, origin } = await scripted();
    const install = async () => {
      const ruleset = await proxyRuleset({});
      proxy.server.swap(ruleset);
      return new WeakRef(ruleset);
    };
    const old = await install();
    const tunnelled = await begin('CONNECT');
    const idle = (await proxy.connect()).send(request('GET', url()));
    (await origin.next()).send(ok(''));
    await idle.readMessage();
    await install();
    await proxy.get('http://p.p/');
    await eventually(() => {
      releaseOldRules();
      assert.ok(old.deref() === undefined);
    });
    client.send('still');
    assert.equal(await tunnelled.read(5), 'still');
  });

  test('lets a request end under its own rules, and gives the next on that connection the new ones', async () => {
    const { client, proxy, url, begin } = await scripted(FILTERED);
    const server = await begin();
    proxy.server.swap(await proxyRuleset({ actions: '{+block{No.}}\n/' }));
    server.send(ok('cat').replace('plain', 'html'));
    assert.equal((await client.readMessage()).body, 'tiger');
    assert.equal((await client.send(request('GET', url())).readMessage()).status, 403);
  });

  test('to another route is not undercut by an idle connection', async () => {
    const { client, proxy, url, begin } = await scripted();
    (await begin()).send(ok('direct'));
    await client.readMessage();
    proxy.server.swap(await proxyRuleset({ config: `forward-socks5 / 127.0.0.1:${await freePort()} .` }));
    assert.equal((await client.send(request('GET', url())).readMessage()).status, 503);
  });
});

describe('stopping', () => {
  test('closes idle connections at once, and lets a request in flight finish', async () => {
    const { client, proxy, begin } = await scripted();
    const idle = await proxy.connect();
    const server = await begin();
    const stopped = proxy.server.close();
    assert.equal(await idle.readToEnd(), '');
    await assert.rejects(Peer.connect(proxy.port), { code: 'ECONNREFUSED' });
    server.send(ok('last'));
    assert.match(await client.readToEnd(), /Connection: close\r\n\r\nlast$/);
    client.end();
    await stopped;
    assert.equal(proxy.server.connections, 0);
  });

  test('ends a tunnel, and aborts a response that goes on too long', async () => {
    const tunnelled = await scripted();
    await tunnelled.begin('CONNECT');
    const { client, proxy, begin } = await scripted();
    (await begin()).send(`${head('HTTP/1.1 200 OK', 'Content-Type: audio/ogg')}endless`);
    await client.readThrough('endless');
    await Promise.all([
      tunnelled.proxy.server.close(),
      proxy.server.close(),
      tunnelled.client.readToEnd(),
      client.readToEnd(),
    ]);
    assert.deepEqual([tunnelled.client.ending, client.ending], ['closed', 'reset']);
  });
});

test('the log and the observer hear of each request once', async () => {
  const records: AccessRecord[] = [];
  const lines: string[] = [];
  const events: string[] = [];
  const note = (topic: string) => (message: string) => lines.push(`${topic}: ${message}`);
  const topics = Object.fromEntries(
    ['request', 'connect', 'writing', 'received', 'error'].map((topic) => [topic, note(topic)]),
  );
  const log: Logger = { ...SILENT_LOG, ...topics, access: (record) => records.push(record) };
  const observer = {
    requestEnded: ({ outcome, filterSeconds }) => events.push(...(filterSeconds > 0 ? ['filtered'] : []), outcome),
  };
  const rules = { ...FILTERED, actions: `${FILTERED.actions}\n{+block{No.}}\n/ad` };
  const { client, proxy, origin, url, begin } = await scripted(rules, { log, observer });

  (await begin()).send(ok('cat').replace('plain', 'html'));
  await client.readMessage();
  await proxy.get(url('/ad'));
  await proxy.get('http://me:secret@nowhere.test/');
  (await begin('CONNECT')).end('12345');
  await client.end().readToEnd();
  await eventually(() => assert.equal(records.length, 4));

  assert.deepEqual(events, ['filtered', 'forwarded', 'blocked', 'failed', 'tunnelled']);
  const { client: address, method, url: logged, protocol, status, bytes } = records[0];
  assert.deepEqual([address, method, logged, protocol, status, bytes], ['127.0.0.1', 'GET', url(), 'HTTP/1.1', 200, 5]);
  assert.deepEqual(
    records.map(({ status }) => status),
    [200, 403, 404, 200],
  );
  assert.doesNotMatch(records[2].url, /secret/);
  assert.equal(records[3].bytes, 5);
  for (const line of [
    `request: ${origin.authority}/\n`,
    'connect: Accepted',
    'connect: Connecting',
    'writing: ',
    'received: ',
    'error: ',
  ]) {
    assert.ok(lines.join('\n').includes(line), line);
  }
});

test('wpad.dat names the address at which the client has reached the proxy', async () => {
  for (const [listening, reached] of [
    ['127.0.0.2', '127.0.0.2'],
    ['0.0.0.0', '127.0.0.3'],
    ['', '127.0.0.4'],
  ]) {
    const { port, connect } = await startProxy({ config: 'permit-access 127.0.0.0/8' }, {}, listening);
    const client = await connect({ host: reached });
    const { body } = await client.send(request('GET', 'http://p.p/wpad.dat')).readMessage();
    assert.equal(/PROXY ([^"]*)/.exec(body)?.[1], `${reached}:${port}`);
  }
});
