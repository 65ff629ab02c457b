import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { tempFolder } from './temp-folder.ts';

const KEY_COMMANDS = {
  rsa: (encryption: string[]) => ['genrsa', ...encryption, '-out', 'cakey.pem', '2048'],
  'traditional rsa': (encryption: string[]) => ['genrsa', '-traditional', ...encryption, '-out', 'cakey.pem', '2048'],
  'P-384': () => ['ecparam', '-genkey', '-name', 'secp384r1', '-out', 'cakey.pem'],
};

/** A CA as Privoxy's users make it, under Privoxy's file names. */
export function opensslAuthority(kind: keyof typeof KEY_COMMANDS, password: string) {
  const folder = tempFolder();
  const openssl = (...args: string[]) => execFileSync('openssl', args, { cwd: folder, stdio: 'pipe' });
  const subject = ['-utf8', '-subj', '/C=DE/O=Zoë, Inc./CN=Home CA/emailAddress=ca@home.test'];
  openssl(...KEY_COMMANDS[kind](['-aes128', '-passout', `pass:${password}`]));
  openssl('req', '-x509', '-key', 'cakey.pem', '-passin', `pass:${password}`, ...subject, '-out', 'cacert.crt');
  return { folder, certificateFile: path.join(folder, 'cacert.crt') };
}
