import assert from 'node:assert/strict';
import https from 'node:https';
import { afterEach, test } from 'node:test';
import { resolveFlags } from '../../../runtime/service/cli/flags.ts';
import { get, markedBundle, startProxyProcess, WITH_ADMIN } from '../../support/device.ts';
import { startParentProxy } from '../../support/forwarders.ts';
import { closeAll, startServer } from '../../support/servers.ts';
import { tempFolder } from '../../support/temp-folder.ts';
import { testAuthority } from '../../support/tls.ts';

afterEach(closeAll);

test('a device fetches from a private host through https_proxy, and shows its header nowhere', async () => {
  const [authority, bundle] = [await testAuthority(), await markedBundle(1)];
  const host = await startServer(
    https.createServer(await authority.identityOf('rules.test'), ({ headers }, response) =>
      headers.authorization === 'Bearer sesame' && headers['x-site'] === 'a, b'
        ? response.end(bundle)
        : response.writeHead(401).end(),
    ),
  );
  const parent = await startParentProxy(host.port);
  const headers = ['Authorization: Bearer sesame', 'X-Site: a', 'x-site:b'].flatMap((line) => [
    '--bundle-header',
    line,
  ]);
  const device = await startProxyProcess(
    ['https://rules.test/rules.privet', '--allow-unsigned', '--state-dir', tempFolder(), ...headers, ...WITH_ADMIN],
    { env: { https_proxy: `http://me:pw@${parent.authority}`, NODE_EXTRA_CA_CERTS: authority.certificateFile } },
  );
  await device.serves(1);
  assert.deepEqual(parent.asked, [`CONNECT rules.test:443 Basic ${btoa('me:pw')}`]);
  const pages = [await device.admin('/status'), await get(device.port, 'http://p.p/show-status')];
  assert.doesNotMatch(pages.map(({ body }) => body).join() + device.log, /sesame/);
});

test('the variable takes several headers, whose values may hold commas', () => {
  const { bundleHeaders } = resolveFlags({}, { PRIVET_BUNDLE_HEADER: 'Accept: a/b, c/d,X-A: 1\nX-B: 2\n' });
  assert.deepEqual(bundleHeaders, { accept: 'a/b, c/d', 'x-a': '1', 'x-b': '2' });
});

test('a bad header is refused without being shown', () => {
  for (const header of ['sesame', 'X A: sesame', 'X: sesame\r\nY: 1', 'Content-Length: sesame']) {
    assert.throws(() => resolveFlags({ 'bundle-header': [header] }, {}), /^(?!.*sesame).*--bundle-header takes/s);
  }
});
