import { once } from 'node:events';
import path from 'node:path';
import tls from 'node:tls';
import { createAuthority } from '../../runtime/transport/tls/authority.ts';
import { readAuthority } from '../../runtime/transport/tls/authority-files.ts';
import { issueHostCertificate } from '../../runtime/transport/tls/host-certificate.ts';
import { generateKeys, privateKeyPem } from '../../runtime/transport/tls/keys.ts';
import { Peer } from './peer.ts';
import { request } from './proxy.ts';
import { tempFolder } from './temp-folder.ts';

/** A new CA in a folder of its own, under Privoxy's file names. */
export async function testAuthority(password?: string) {
  const { certificate, key } = await createAuthority({ password });
  const folder = tempFolder({ 'cacert.crt': certificate, 'cakey.pem': key });
  const certificateFile = path.join(folder, 'cacert.crt');

  /** The `cert` and `key` of a TLS server. */
  async function identityOf(host: string) {
    const authority = await readAuthority(certificateFile, path.join(folder, 'cakey.pem'), password);
    const { publicKey, privateKey } = await generateKeys('elliptic-curve');
    return { cert: await issueHostCertificate(authority, host, publicKey), key: privateKeyPem(privateKey) };
  }
  return { folder, certificate, certificateFile, key, identityOf };
}

/** Has a proxy's client send a CONNECT and then speak TLS, verifying as `options` say. */
export async function secureTunnel(client: Peer, authority: string, options: tls.ConnectionOptions) {
  await client.send(request('CONNECT', authority)).readHead();
  const socket = tls.connect({ socket: client.socket, host: authority.replace(/^\[|\]?:\d+$/g, ''), ...options });
  const peer = new Peer(socket);
  await once(socket, 'secureConnect');
  return { peer, socket };
}
