import assert from 'node:assert/strict';
import { afterEach, test } from 'node:test';
import { ANY_PORT, eventually, get, markedBundle, replaceFile, startProxyProcess } from '../../support/device.ts';
import { Peer } from '../../support/peer.ts';
import { request } from '../../support/proxy.ts';
import { closeAll, closeLater, startHttpOrigin } from '../../support/servers.ts';
import { tempFolder } from '../../support/temp-folder.ts';

afterEach(closeAll);

const DESCRIPTORS = 200;
const config = 'keep-alive-timeout 300\ndefault-server-timeout 300';

async function start(...flags: string[]) {
  const cwd = tempFolder({ rules: await markedBundle(1, { config }) });
  const proxy = await startProxyProcess(['rules', ...ANY_PORT, ...flags], { cwd, limit: `-n ${DESCRIPTORS}` });
  const origin = await startHttpOrigin((_, response) => response.end('page'));
  const connect = async (localAddress: string) => {
    const peer = await Peer.connect(proxy.port, { localAddress });
    closeLater(() => peer.socket.destroy());
    return peer;
  };
  const othersAreServed = async () => {
    const fetch = (client: number) =>
      get(proxy.port, `http://${origin.authority}/`, { localAddress: `127.0.1.${client}` });
    for (const { body } of await Promise.all([1, 2, 3, 4, 5].map(fetch))) assert.equal(body, 'page');
  };
  return { cwd, proxy, origin, connect, othersAreServed };
}

for (const workers of ['1', '2']) {
  test(`one client's tunnels leave the others served and the rules reloading, with ${workers} workers`, async () => {
    const { cwd, proxy, origin, connect, othersAreServed } = await start('--workers', workers);
    const answers = new Set<string>();
    for (let count = 0; count < DESCRIPTORS; count++) {
      const peer = (await connect('127.0.0.2')).send(request('CONNECT', origin.authority));
      answers.add(
        await peer.readHead().then(
          (head) => head.split(' ')[1],
          () => 'closed',
        ),
      );
    }
    assert.deepEqual([...answers].slice(0, 2), ['200', '503']);
    await othersAreServed();
    replaceFile(`${cwd}/rules`, await markedBundle(2, { config }));
    await proxy.serves(2);
    await proxy.logs(/Refusing connections from 127\.0\.0\.2/);
    assert.doesNotMatch(proxy.log, /too many open files/);
  });
}

test('silent connections from several clients leave the others served', async () => {
  const { connect, othersAreServed } = await start();
  for (let count = 0; count < 3 * DESCRIPTORS; count++) await connect(`127.0.0.${2 + Math.floor(count / 100)}`);
  await othersAreServed();
});

test('idle connections to servers count too, and a client is served again once it lets go', async () => {
  const { proxy, connect, othersAreServed } = await start();
  const origins = await Promise.all([1, 2, 3, 4].map(() => startHttpOrigin((_, response) => response.end())));
  const peers = [];
  for (let count = 0; count < DESCRIPTORS / 2; count++) {
    const peer = await connect('127.0.0.1');
    peers.push(peer);
    for (const { authority } of origins)
      await peer
        .send(request('GET', `http://${authority}/`))
        .readMessage()
        .catch(() => {});
  }
  await othersAreServed();
  for (const { socket } of peers) socket.destroy();
  await eventually(() => proxy.serves(1));
});
