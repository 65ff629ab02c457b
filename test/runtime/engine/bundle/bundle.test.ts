import assert from 'node:assert/strict';
import { generateKeyPairSync } from 'node:crypto';
import { test } from 'node:test';
import { writeContainer } from '../../../../compiler/emit/container.ts';
import { pack } from '../../../../compiler/emit/pack.ts';
import { readSections } from '../../../../runtime/engine/bundle/read-sections.ts';
import { BundleError, loadBundle } from '../../../../runtime/index.ts';
import { resealed } from '../../../support/reseal.ts';
import { bundleOf } from '../../../support/rules.ts';

const FILES = { 'a.action': '{+block{No.}}\n.a.test/x\n' };
const bundle = Buffer.from(await bundleOf(FILES));
const { manifest, sections } = readSections(bundle);

function assertRefused(bytes: Uint8Array, cause: RegExp, options = {}) {
  assert.throws(
    () => loadBundle(bytes, options),
    (error) => error instanceof BundleError && cause.test(error.message) && !error.message.includes('\n'),
  );
}

const replaced = (bytes: Uint8Array, from: string, to: string) =>
  Buffer.from(Buffer.from(bytes).toString('latin1').replace(from, to), 'latin1');

test('a bundle cut at any length is refused as truncated', () => {
  for (let length = 1; length < bundle.length; length++) assertRefused(bundle.subarray(0, length), /truncated/);
});

test('a change to any byte is refused', () => {
  for (let at = 0; at < bundle.length; at++) assertRefused(bundle.with(at, bundle[at] ^ 1), /bundle/);
  assertRefused(Buffer.concat([bundle, Buffer.of(0)]), /altered/);
});

test('a foreign file is named for what it is', () => {
  assertRefused(Buffer.alloc(0), /empty/);
  assertRefused(Buffer.from('\n<!doctype html><title>Log in</title>'), /HTML page/);
  assertRefused(Buffer.from(FILES['a.action']), /privet compile/);
  assertRefused(bundle.with(8, 2), /has format 2, and this Privet reads format 1: upgrade/);
});

test('it loads from any place in memory', () => {
  const shifted = Buffer.concat([Buffer.of(0), bundle]).subarray(1);
  assert.equal(loadBundle(shifted).decide('http://a.test/x').actions.block, 'No.');
});

test('an unknown section is skipped if it is optional, and refused if it is not', () => {
  const withOptional = resealed(replaced(bundle, 'outline', 'novelty'));
  assert.equal(loadBundle(withOptional).decide('http://a.test/x').actions.block, 'No.');
  assertRefused(writeContainer(manifest, { ...sections, novelty: Buffer.of(1) }), /needs a newer Privet/);
});

test('a right checksum does not excuse a wrong section', () => {
  const { plan: _, ...withoutPlan } = sections;
  assertRefused(writeContainer(manifest, withoutPlan), /plan section is missing/);
  assertRefused(writeContainer(manifest, { ...sections, settings: pack({}) }), /settings section is damaged/);
  assertRefused(writeContainer(manifest, { ...sections, plan: Buffer.of(0xdd, 0xff) }), /plan is damaged/);
  assertRefused(writeContainer(manifest, { ...sections, buckets: Buffer.alloc(16) }), /tree is damaged/);
  assertRefused(writeContainer({ ...manifest, files: [] }, sections), /plan is damaged/);
});

test('with keys, only what one of them signed is loaded, and the serial is signed too', async () => {
  const [ours, next, theirs] = [0, 1, 2].map(() => generateKeyPairSync('ed25519'));
  const options = { signingKey: ours.privateKey, serial: 7, revision: 'r1' };
  const signed = await bundleOf(FILES, options);
  const publicKeys = [next.publicKey, ours.publicKey.export({ type: 'spki', format: 'pem' })];

  const { serial, revision } = loadBundle(signed, { publicKeys });
  assert.deepEqual([serial, revision], [7, 'r1']);
  assert.deepEqual(await bundleOf(FILES, options), signed);
  assertRefused(bundle, /not signed/, { publicKeys });
  assertRefused(signed, /signature/, { publicKeys: [theirs.publicKey] });
  assertRefused(resealed(replaced(signed, 'serial\x07', 'serial\x08')), /signature/, { publicKeys });
  // Were the manifest decoded first, its damage would be the cause given.
  assertRefused(resealed(replaced(signed, 'serial', 'cereal')), /signature/, { publicKeys });
});
