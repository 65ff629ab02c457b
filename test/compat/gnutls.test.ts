// A server that OpenSSL cannot play: TLS 1.2 without the secure renegotiation of RFC 5746.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { afterEach, test } from 'node:test';
import tls from 'node:tls';
import { eventually } from '../support/device.ts';
import { identity, startInspecting, web } from '../support/inspected.ts';
import { Peer } from '../support/peer.ts';
import { closeAll, closeLater, freePort } from '../support/servers.ts';
import { tempFolder } from '../support/temp-folder.ts';

afterEach(closeAll);

test('a site without secure renegotiation is reached under inspection, as browsers reach it', async () => {
  const port = await freePort();
  const priority = 'NORMAL:-VERS-ALL:+VERS-TLS1.2:%DISABLE_SAFE_RENEGOTIATION';
  const flags = ['--http', '-p', `${port}`, '--priority', priority, '--x509certfile', 'cert', '--x509keyfile', 'key'];
  const child = spawn('gnutls-serv', flags, { cwd: tempFolder(identity), stdio: 'ignore' });
  await once(child, 'spawn');
  const exited = once(child, 'exit');
  closeLater(() => Promise.all([child.kill('SIGKILL'), exited]));
  (await eventually(() => Peer.connect(port))).socket.destroy();

  const direct = tls.connect({ host: '127.0.0.1', port, servername: 'site.test', ca: web.certificate });
  await assert.rejects(once(direct, 'secureConnect'), /unsafe legacy renegotiation disabled/);
  const { ask } = await startInspecting();
  assert.equal((await ask('http/1.1', `site.test:${port}`)).status, 200);
});
