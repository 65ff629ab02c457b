import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { afterEach, test } from 'node:test';
import { formatPasswordFile, withPassword } from '../../../runtime/proxy/access/password-file.ts';
import { ANY_PORT, markedBundle, replaceFile, startProxyProcess } from '../../support/device.ts';
import { Peer } from '../../support/peer.ts';
import { request } from '../../support/proxy.ts';
import { closeAll, closeLater, startRawServer } from '../../support/servers.ts';
import { tempFolder } from '../../support/temp-folder.ts';

afterEach(closeAll);

const ann = await withPassword(new Map(), 'ann', 'secret');

async function start(...flags: string[]) {
  const users = formatPasswordFile(await withPassword(ann, 'bob', 'secret'));
  const cwd = tempFolder({ rules: await markedBundle(1), users });
  const proxy = await startProxyProcess(['rules', ...ANY_PORT, '--auth-file', 'users', ...flags], { cwd });
  const echo = await startRawServer((socket) => socket.pipe(socket));
  const tunnelOf = async (user: string, localAddress?: string) => {
    const peer = await Peer.connect(proxy.port, { localAddress });
    closeLater(() => peer.socket.destroy());
    const login = `Proxy-Authorization: Basic ${btoa(`${user}:secret`)}`;
    assert.match(await peer.send(request('CONNECT', echo.authority, login)).readHead(), / 200 /);
    return peer;
  };
  return { cwd, proxy, tunnelOf };
}

for (const workers of ['1', '2']) {
  test(`SIGHUP closes a removed user's tunnel and no other, with ${workers} workers`, async () => {
    const { cwd, proxy, tunnelOf } = await start('--workers', workers);
    const [kept, removed] = [await tunnelOf('ann'), await tunnelOf('bob')];
    fs.writeFileSync(path.join(cwd, 'users'), formatPasswordFile(ann));
    proxy.child.kill('SIGHUP');
    assert.equal(await removed.readToEnd(), '');
    assert.equal(await kept.send('ping').read(4), 'ping');
  });
}

test('new access rules close the tunnel of a client that they keep out', async () => {
  const { cwd, tunnelOf } = await start();
  const [kept, denied] = [await tunnelOf('ann'), await tunnelOf('ann', '127.0.0.2')];
  replaceFile(path.join(cwd, 'rules'), await markedBundle(2, { config: 'permit-access 127.0.0.1' }));
  assert.equal(await denied.readToEnd(), '');
  assert.equal(await kept.send('ping').read(4), 'ping');
});
