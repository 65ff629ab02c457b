import assert from 'node:assert/strict';
import { afterEach, describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Peer } from '../../../support/peer.ts';
import { fakeDns, head, ok, request, startProxy } from '../../../support/proxy.ts';
import { closeAll, freePort, startRawServer, startScriptedServer } from '../../../support/servers.ts';

afterEach(closeAll);

const SOCKS5_GRANTED = '\x05\0\0\x01\0\0\0\0\0\0';
const SOCKS4_GRANTED = '\0\x5a\0\0\0\0\0\0';

/** A proxy whose config names a forwarder, `HOP`, that the test plays. `site.test` is a server that nobody may reach. */
async function forwarding(config: string, actions = '') {
  const [hop, site] = [await startScriptedServer(), await startScriptedServer()];
  const dns = fakeDns({ 'site.test': ['127.0.0.1'] });
  const named = (text: string) => text.replaceAll('HOP', hop.authority);
  const proxy = await startProxy({ config: named(config), actions: named(actions) }, { lookup: dns.lookup });
  const port = String.fromCharCode(site.port >> 8, site.port & 0xff);
  return { hop, site, dns, port, client: await proxy.connect(), url: `http://site.test:${site.port}/a` };
}

async function expectBytes(peer: Peer, bytes: string) {
  assert.equal(await peer.read(bytes.length), bytes);
  return peer;
}

describe('an HTTP parent', () => {
  test("gets the absolute URL, for any host on one connection, and its own password but not the site's", async () => {
    const { hop, client, dns } = await forwarding('forward / me:pw@HOP');
    client.send(request('GET', 'http://a.test/1').replace('//', '//user:secret@'));
    const parent = await hop.next();
    assert.equal(
      await parent.readHead(),
      request('GET', 'http://a.test/1', `Proxy-Authorization: Basic ${btoa('me:pw')}`),
    );
    parent.send(ok('1'));
    await client.readMessage();
    client.send(request('GET', 'http://b.test/2'));
    assert.match(await parent.readHead(), /^GET http:\/\/b.test\/2 /);
    assert.deepEqual(dns.asked, []);
  });

  test('gets an empty path for the "*" of an intercepted OPTIONS', async () => {
    const { hop, client } = await forwarding('forward / HOP\naccept-intercepted-requests 1');
    client.send(head('OPTIONS * HTTP/1.1', 'Host: a.test'));
    assert.equal(await (await hop.next()).readHead(), head('OPTIONS http://a.test HTTP/1.1', 'Host: a.test'));
  });

  test('is passed by where a later line says "."', async () => {
    const { site, client, url } = await forwarding('forward / HOP\nforward site.test .');
    client.send(request('GET', url));
    assert.match(await (await site.next()).readHead(), /^GET \/a /);
  });

  test('gets the edited CONNECT, and its reply is relayed', async () => {
    const { hop, client } = await forwarding('forward / HOP', '{+add-header{X-Via: me}}\n/');
    client.send(`${request('CONNECT', 'a.test:443')}early`);
    const parent = await hop.next();
    assert.match(await parent.readHead(), /^CONNECT a.test:443 HTTP\/1.1\r\n.*X-Via: me/s);
    assert.equal(parent.unread, '');
    parent.send(`${head('HTTP/1.0 200 Go on', 'Agent: parent')}hello`);
    assert.equal(await client.readThrough('hello'), `${head('HTTP/1.0 200 Go on', 'Agent: parent')}hello`);
    assert.equal(await parent.read(5), 'early');
  });

  test('that refuses a CONNECT gets none of the bytes behind it', async () => {
    const { hop, client } = await forwarding('forward / HOP');
    client.send(request('CONNECT', 'a.test:443') + request('GET', 'http://hidden.test/'));
    const parent = await hop.next();
    await parent.readHead();
    parent.send(`${head('HTTP/1.1 403 No', 'Content-Length: 2')}no`);
    assert.match(await client.readToEnd(), /^HTTP\/1.1 403 No\r\n.*no$/s);
    assert.equal(await parent.readToEnd(), '');
  });
});

describe('SOCKS', () => {
  test('4 is given an address, which is looked up here', async () => {
    const { hop, client, url, port } = await forwarding('forward-socks4 / HOP .');
    client.send(request('GET', url));
    const socks = (await expectBytes(await hop.next(), `\x04\x01${port}\x7f\0\0\x01\0`)).send(SOCKS4_GRANTED);
    assert.match(await socks.readHead(), /^GET \/a /);
  });

  test('4a is given the name, which is not', async () => {
    const { hop, client, url, port, dns } = await forwarding('forward-socks4a / HOP .');
    client.send(request('GET', url));
    const socks = (await expectBytes(await hop.next(), `\x04\x01${port}\0\0\0\x01\0site.test\0`)).send(SOCKS4_GRANTED);
    await socks.readHead();
    socks.send(ok('hidden'));
    assert.equal((await client.readMessage()).body, 'hidden');
    assert.deepEqual(dns.asked, []);
  });

  for (const version of ['5', '5t']) {
    test(`${version} is given the password and the name, and bytes right behind its answer arrive`, async () => {
      const { hop, client, dns } = await forwarding(`forward-socks${version} / me:pw@HOP .`);
      client.send(request('CONNECT', 'site.test:22'));
      const socks = (await expectBytes(await hop.next(), '\x05\x02\0\x02')).send('\x05\x02');
      (await expectBytes(socks, '\x01\x02me\x02pw')).send('\x01\0');
      (await expectBytes(socks, '\x05\x01\0\x03\x09site.test\0\x16')).send(`${SOCKS5_GRANTED}SSH-`).send('2.0');
      assert.match(await client.readThrough('2.0'), /^HTTP\/1.1 200.*\r\n\r\nSSH-2.0$/s);
      assert.deepEqual(dns.asked, []);
    });
  }

  test('a slow answer is waited for, and a server that dies in the middle of a response cuts it off', async () => {
    const { hop, client, url } = await forwarding('forward-socks4a / HOP .');
    client.send(request('GET', url));
    const socks = await hop.next();
    await socks.readThrough('site.test\0');
    await sleep(100);
    await socks.send(SOCKS4_GRANTED).readHead();
    socks.send(`${head('HTTP/1.1 200 OK')}part`);
    await client.readThrough('part');
    socks.socket.resetAndDestroy();
    await client.readToEnd();
    assert.equal(client.ending, 'reset');
  });

  test('before a parent, it is asked for the parent', async () => {
    const { hop, client, url, dns } = await forwarding('forward-socks5 / HOP parent.test');
    client.send(request('GET', url));
    const socks = (await expectBytes(await hop.next(), '\x05\x01\0')).send('\x05\0');
    (await expectBytes(socks, '\x05\x01\0\x03\x0bparent.test\x1f\x40')).send(SOCKS5_GRANTED);
    assert.equal(await socks.readThrough(' HTTP'), `GET ${url} HTTP`);
    assert.deepEqual(dns.asked, []);
  });

  test('a name or a password that the protocol cannot carry is a 503', async () => {
    for (const [user, host] of [
      ['me', `${'a'.repeat(256)}.test`],
      ['me', '\xe9.test'],
      ['m'.repeat(256), 'a.test'],
    ]) {
      const { client } = await forwarding('', `{+forward-override{forward-socks5 ${user}:pw@HOP .}}\n/`);
      assert.equal((await client.send(request('GET', `http://${host}/`)).readMessage()).status, 503);
    }
  });
});

describe('a failed forwarder never means a direct connection', () => {
  const faults: Record<string, (peer: Peer) => unknown> = {
    closes: (peer) => peer.end(),
    resets: (peer) => peer.socket.resetAndDestroy(),
    stalls: () => {},
    'talks nonsense': (peer) => peer.send('\xff'.repeat(20)).send('\r\n'),
    refuses: (peer) => peer.end('\x05\0\x05\x04\0\x01\0\0\0\0\0\0'),
  };
  for (const line of ['forward / HOP', 'forward-socks4a / HOP .', 'forward-socks5 / me:secret@HOP .']) {
    for (const [name, fault] of Object.entries(faults)) {
      test(`${line}: it ${name}`, async () => {
        const { hop, site, client, url, dns } = await forwarding(`${line}\nsocket-timeout 1`);
        client.send(request('GET', url));
        const forwarder = await hop.next();
        await forwarder.read(1);
        fault(forwarder);
        const { status, body } = await client.readMessage();
        assert.ok((line.includes('socks') ? [503] : [502, 504]).includes(status), String(status));
        assert.doesNotMatch(body, /secret/);
        assert.deepEqual([site.accepted, dns.asked], [0, []]);
      });
    }
  }

  test('nor does one that is down, or an override that cannot be used', async () => {
    for (const override of [`forward 127.0.0.1:${await freePort()}`, 'forward-socks5 127.0.0.1:99999 .']) {
      const { site, client, url } = await forwarding('', `{+forward-override{${override}}}\n/`);
      assert.equal((await client.send(request('GET', url)).readMessage()).status, 503);
      assert.equal(site.accepted, 0);
    }
  });
});

test('forward-override beats the config, and forward-webserver sends the path with the Host', async () => {
  const { hop, client } = await forwarding(
    `forward / 127.0.0.1:${await freePort()}`,
    '{+forward-override{forward-webserver HOP}}\n/',
  );
  client.send(request('GET', 'http://a.test/page'));
  assert.equal(await (await hop.next()).readHead(), head('GET /page HTTP/1.1', 'Host: a.test'));
});

test('forwarded-connect-retries says how often a forwarder is tried again', async () => {
  const socks = await startRawServer((socket) => socket.end());
  const proxy = await startProxy({ config: `forward-socks5 / ${socks.authority} .\nforwarded-connect-retries 2` });
  assert.equal((await proxy.get('http://a.test/')).status, 503);
  assert.equal(socks.accepted, 3);
});
