import assert from 'node:assert/strict';
import { X509Certificate } from 'node:crypto';
import path from 'node:path';
import { afterEach, test } from 'node:test';
import { createAuthority } from '../../../../runtime/transport/tls/authority.ts';
import { readAuthority } from '../../../../runtime/transport/tls/authority-files.ts';
import { ClientTls, MAX_CACHED_HOSTS } from '../../../../runtime/transport/tls/client-tls.ts';
import { startProxy } from '../../../support/proxy.ts';
import { savedForms } from '../../../support/saved-forms.ts';
import { closeAll } from '../../../support/servers.ts';
import { type Files, tempFolder } from '../../../support/temp-folder.ts';
import { testAuthority } from '../../../support/tls.ts';

afterEach(closeAll);

const [locked, other] = [await testAuthority('secret'), await testAuthority()];

test('a new authority is a CA, and its name stays text', async () => {
  const certificate = new X509Certificate((await createAuthority({ name: '#Zoë, O=x' })).certificate);
  assert.ok(certificate.ca && certificate.verify(certificate.publicKey));
  assert.deepEqual({ ...certificate.toLegacyObject().subject }, { CN: '#Zoë, O=x' });
});

test('a host certificate is no CA, and holds only a proper name', async () => {
  const certificate = new X509Certificate((await other.identityOf('a.test')).cert);
  assert.deepEqual([certificate.ca, certificate.subjectAltName], [false, 'DNS:a.test']);
  assert.ok(certificate.checkIssued(new X509Certificate(other.certificate)));
  for (const host of ['*.test', 'a.test,b.test', '']) await assert.rejects(other.identityOf(host), /cannot hold/);
});

test('the certificates of the hosts used last are kept, up to a bound', async () => {
  const authority = await readAuthority(other.certificateFile, path.join(other.folder, 'cakey.pem'));
  const clients = new ClientTls(authority, 'elliptic-curve', undefined);
  const contextOf = (index: number) => clients.contextFor(`n${index}.test`);
  const [used, unused] = [await contextOf(0), await contextOf(1), await contextOf(0)];
  await Promise.all(Array.from({ length: MAX_CACHED_HOSTS - 1 }, (_, index) => contextOf(index + 2)));
  assert.ok((await contextOf(0)) === used);
  assert.ok((await contextOf(1)) !== unused);
});

for (const [form, key] of Object.entries(savedForms(locked.key))) {
  test(`CA files in ${form}`, async () => {
    const folder = tempFolder({ key, certificate: savedForms(locked.certificate)[form] });
    const { chain } = await readAuthority(path.join(folder, 'certificate'), path.join(folder, 'key'), 'secret');
    assert.deepEqual(chain, [locked.certificate.trim()]);
  });
}

const faults: [string, Files, string, string | undefined, RegExp][] = [
  ['a wrong password', {}, '', 'wrong', /CA key .*cakey.pem: the CA password is wrong$/],
  ['no password', {}, '', undefined, /it is encrypted, and no CA password is set$/],
  ["another CA's key", { 'cakey.pem': other.key }, '', '', /it does not belong to .*cacert.crt$/],
  ['a file that is no key', { 'cakey.pem': '<html>' }, '', '', /it holds no private key in PEM form$/],
  ['a missing key', {}, 'ca-key-file gone.pem', '', /gone.pem: no such file or directory$/],
  ['empty roots', { 'roots.pem': '' }, 'trusted-cas-file roots.pem', 'secret', /roots.pem: it holds no certificate/],
  ['unknown ciphers', {}, 'cipher-list ROT13', 'secret', /^cipher-list names no cipher/],
];
for (const [name, files, config, caPassword, message] of faults) {
  test(`${name} is one clear line at start`, async () => {
    const caDirectory = tempFolder({ 'cacert.crt': locked.certificate, 'cakey.pem': locked.key, ...files });
    const { server } = await startProxy({ config }, { caDirectory, caPassword });
    await assert.rejects(server.loadAuthority(), { message });
  });
}

test('a proxy that was given no CA starts without one', async () => {
  const { server } = await startProxy({ config: `ca-directory ${tempFolder()}` });
  await assert.doesNotReject(server.loadAuthority());
});
