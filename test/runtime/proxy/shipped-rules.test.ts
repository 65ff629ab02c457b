// The rules in rulesets/ must not break sites.
import assert from 'node:assert/strict';
import path from 'node:path';
import { afterEach, test } from 'node:test';
import { compile } from '../../../compiler/index.ts';
import { openBundle } from '../../../runtime/engine/bundle/open-bundle.ts';
import { ROOT } from '../../support/cli.ts';
import { ok, request } from '../../support/proxy.ts';
import { scripted } from '../../support/scripted.ts';
import { closeAll } from '../../support/servers.ts';

afterEach(closeAll);

const { bundle } = await compile([path.join(ROOT, 'rulesets')]);
const PIXEL = '<img src="https://tracker.example/p.gif" width="1" height="1">';

async function shipped() {
  const scene = await scripted();
  scene.proxy.server.swap(openBundle(bundle));
  return scene;
}

test('a range is asked for as it is, and a server that says nothing of keep-alive keeps its connection', async () => {
  const { client, url, begin } = await shipped();
  const server = (await begin()).send(ok(''));
  await client.readMessage();
  client.send(request('GET', url('/video'), 'Range: bytes=4000-', 'If-Range: "a"'));
  assert.match(await server.readHead(), /Range: bytes=4000-\r\nIf-Range: "a"/);
});

test('a link loses its tracking parameters, and a form or a script keeps them', async () => {
  const { proxy, origin, url } = await shipped();
  const tracked = url('/join?utm_source=x');
  assert.equal((await proxy.get(tracked)).status, 302);
  for (const text of [
    `${request('POST', tracked, 'Content-Length: 3')}a=b`,
    request('DELETE', tracked),
    request('GET', tracked, 'Origin: http://b.test'),
  ]) {
    (await proxy.connect()).send(text);
    assert.match(await (await origin.next()).readHead(), /^\w+ \/join\?utm_source=x /);
  }
});

test('pages are filtered, and scripts are not', async () => {
  for (const [type, expected] of [
    ['text/html', ''],
    ['text/javascript', PIXEL],
  ]) {
    const { client, begin } = await shipped();
    (await begin()).send(ok(PIXEL).replace('text/plain', type));
    assert.equal((await client.readMessage()).body, expected);
  }
});
