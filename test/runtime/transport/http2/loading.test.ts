import assert from 'node:assert/strict';
import { once } from 'node:events';
import path from 'node:path';
import { afterEach, test } from 'node:test';
import { ANY_PORT, startProxyProcess } from '../../../support/device.ts';
import { ours, startSite, web } from '../../../support/inspected.ts';
import { Peer } from '../../../support/peer.ts';
import { head } from '../../../support/proxy.ts';
import { bundleOf } from '../../../support/rules.ts';
import { closeAll } from '../../../support/servers.ts';
import { tempFolder } from '../../../support/temp-folder.ts';
import { secureTunnel } from '../../../support/tls.ts';

afterEach(closeAll);

const REPORTER = `process.on('exit', () =>
  require('node:fs').writeSync(2, 'node:http2 loaded: ' + process.moduleLoadList.includes('NativeModule http2')));`;

for (const [what, action, config, loaded] of [
  ['that inspects nothing', '-https-inspection', '', false],
  ['with enable-http2 0', '+https-inspection', 'enable-http2 0', false],
  ['that inspects', '+https-inspection', '', true],
] as const) {
  test(`a device ${what} ${loaded ? 'loads' : 'does not load'} node:http2`, async () => {
    const site = await startSite('both', (_, response) => response.end('fine'));
    const rules = {
      config: `actionsfile a.action\n${config}\n`,
      'a.action': `{${action} +ignore-certificate-errors}\n/\n`,
    };
    const folder = tempFolder({ 'rules.privet': await bundleOf(rules), 'reporter.cjs': REPORTER });
    const device = await startProxyProcess(
      [path.join(folder, 'rules.privet'), ...ANY_PORT, '--ca-directory', ours.folder],
      { env: { NODE_OPTIONS: `--require ${JSON.stringify(path.join(folder, 'reporter.cjs'))}` } },
    );
    const trust = { ca: [ours.certificate, web.certificate], checkServerIdentity: () => undefined };
    const { peer, socket } = await secureTunnel(await Peer.connect(device.port), site.authority, trust);
    await peer.send(head('GET / HTTP/1.1', `Host: ${site.authority}`)).readThrough('fine');
    await once(socket.destroy(), 'close');
    await device.stop();
    assert.match(device.log, RegExp(`node:http2 loaded: ${loaded}`));
  });
}
