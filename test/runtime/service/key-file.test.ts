import assert from 'node:assert/strict';
import { generateKeyPairSync } from 'node:crypto';
import path from 'node:path';
import { test } from 'node:test';
import { encodeBytes } from '../../../grammar/source/encoding.ts';
import { readPrivateKey, readPublicKey } from '../../../runtime/service/key-file.ts';
import { tempFolder } from '../../support/temp-folder.ts';

const { publicKey, privateKey } = generateKeyPairSync('ed25519');
const PUBLIC = String(publicKey.export({ type: 'spki', format: 'pem' }));
const PRIVATE = String(privateKey.export({ type: 'pkcs8', format: 'pem' }));
const saved = (key: string | Uint8Array) => path.join(tempFolder({ key }), 'key');

test('a key reads the same however it was saved', async () => {
  for (const encoding of ['bytes', 'utf-8-bom', 'utf-16le', 'utf-16le-bom', 'utf-16be-bom'] as const) {
    for (const lineEnd of ['\r\n', '\r', '  \n  ', ' ']) {
      const file = (pem: string) => saved(encodeBytes(`Our key\n${pem.trim()}`.replaceAll('\n', lineEnd), encoding));
      assert.ok((await readPublicKey(file(PUBLIC))).equals(publicKey));
      assert.ok((await readPrivateKey(file(PRIVATE))).equals(privateKey));
    }
  }
});

test('a file that is not the right key is refused with the cause', async () => {
  const other = generateKeyPairSync('x25519').publicKey.export({ type: 'spki', format: 'pem' });
  await assert.rejects(readPublicKey(saved(PRIVATE)), /as a public key: its content is marked PRIVATE KEY/);
  await assert.rejects(readPrivateKey(saved(PUBLIC)), /as a private key: its content is marked PUBLIC KEY/);
  await assert.rejects(readPublicKey(saved(other)), /its type is x25519, not Ed25519/);
  await assert.rejects(readPublicKey(saved(PUBLIC.replace('MCow', ''))), /the key is damaged/);
  await assert.rejects(readPublicKey(saved('')), /no key in PEM form/);
  await assert.rejects(readPublicKey(`${saved('')}.absent`), /no such file/);
});
