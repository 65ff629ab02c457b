import assert from 'node:assert/strict';
import { once } from 'node:events';
import https from 'node:https';
import path from 'node:path';
import { afterEach, test } from 'node:test';
import tls from 'node:tls';
import { PRIVET_PROXY, runPrivet } from '../../support/cli.ts';
import { curl } from '../../support/curl.ts';
import { ANY_PORT, eventually, markedBundle, Running, replaceFile } from '../../support/device.ts';
import { Peer } from '../../support/peer.ts';
import { request } from '../../support/proxy.ts';
import { savedForms } from '../../support/saved-forms.ts';
import { closeAll, closeLater, startHttpOrigin, startServer } from '../../support/servers.ts';
import { type Files, tempFolder } from '../../support/temp-folder.ts';
import { testAuthority } from '../../support/tls.ts';

afterEach(closeAll);

const ca = await testAuthority();
const identity = await ca.identityOf('127.0.0.1');
const TLS_FLAGS = ['--listen-tls', '127.0.0.1:0', '--tls-cert', 'cert', '--tls-key', 'key'];
const rules = await markedBundle(1, {
  config: 'keep-alive-timeout 60\nactionsfile a.action',
  files: { 'a.action': '{+https-inspection +ignore-certificate-errors +add-header{X-Seen: yes}}\nlocalhost' },
});

function launch(files: Files, ...flags: string[]) {
  const cwd = tempFolder({ rules, ...identity, ...files });
  if (flags.includes('--auth-file')) runPrivet(['passwd', 'users', 'ann'], { cwd, input: 'secret\n' });
  return { cwd, proxy: new Running([PRIVET_PROXY, 'rules', ...ANY_PORT, ...TLS_FLAGS, ...flags], { cwd }) };
}

async function connect(port: number, authority = ca) {
  const socket = tls.connect({ host: '127.0.0.1', port, ca: authority.certificate });
  closeLater(() => socket.destroy());
  await once(socket, 'secureConnect');
  return new Peer(socket);
}

const statusOn = async (peer: Peer) => (await peer.send(request('GET', 'http://a.test/')).readMessage()).status;

test('curl sends its password, plain requests, tunnels and inspected requests over TLS', async () => {
  const page = 'x'.repeat(3_000_000);
  const plain = await startHttpOrigin((_, response) => response.end(page));
  const secure = await startServer(
    https.createServer(identity, ({ headers }, response) => response.end(`${headers['x-seen']} ${page}`)),
  );
  const { proxy } = launch({}, '--auth-file', 'users', '--ca-directory', ca.folder);
  const port = await proxy.tlsPort();
  const trust = ['--proxy', `https://127.0.0.1:${port}`, '--proxy-cacert', ca.certificateFile];
  const fetch = async (...args: string[]) =>
    (await curl(port, ...trust, '--cacert', ca.certificateFile, ...args)).output;
  assert.match(await fetch('-i', `http://${plain.authority}/`), /^HTTP\/1.1 407/);
  assert.ok((await fetch('-U', 'ann:secret', `http://${plain.authority}/`)) === page);
  assert.ok((await fetch('-U', 'ann:secret', `https://${secure.authority}/`)) === `undefined ${page}`);
  assert.ok((await fetch('-U', 'ann:secret', `https://localhost:${secure.port}/`)) === `yes ${page}`);
});

test('a client that speaks no TLS, or none at all, harms no other and delays no stop', async () => {
  const { proxy } = launch({}, '--stop-timeout', '3600');
  const port = await proxy.tlsPort();
  const silent = await Peer.connect(port);
  closeLater(() => silent.socket.destroy());
  assert.notEqual((await curl(port, 'http://a.test/')).exitCode, 0);
  assert.equal(await statusOn(await connect(port)), 403);
  assert.equal(await proxy.stop(), 0);
  assert.doesNotMatch(proxy.log, /Internal error/);
});

for (const workers of ['1', '2']) {
  test(`SIGHUP takes a renewed certificate, and none that does not fit its key, with ${workers} workers`, async () => {
    const { cwd, proxy } = launch({}, '--workers', workers);
    const port = await proxy.tlsPort();
    const open = await connect(port);
    const newCa = await testAuthority();
    const renewed = await newCa.identityOf('127.0.0.1');

    replaceFile(path.join(cwd, 'cert'), renewed.cert);
    proxy.child.kill('SIGHUP');
    await proxy.logs(/Keeping the TLS certificate in force: cannot use the TLS key key: it does not belong to cert/);
    assert.equal(await statusOn(await connect(port)), 403);

    replaceFile(path.join(cwd, 'key'), renewed.key);
    proxy.child.kill('SIGHUP');
    await eventually(async () => {
      for (let turn = 0; turn < 4; turn++) assert.equal(await statusOn(await connect(port, newCa)), 403);
    });
    assert.equal(await statusOn(open), 403);
  });
}

test('both files may be one, as Windows saves it', async () => {
  const both = Object.values(savedForms(`${identity.key}\n${identity.cert}`)).at(-1) ?? '';
  assert.equal(await statusOn(await connect(await launch({ cert: both, key: both }).proxy.tlsPort())), 403);
});

test('a bad file stops the start with one line', async () => {
  const { proxy } = launch({ cert: 'nothing' });
  assert.equal(await proxy.exited, 1);
  assert.match(proxy.log, /^.*cannot use the TLS certificate cert: it holds no certificate in PEM form\n$/);
});
