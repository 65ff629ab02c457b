// A fleet is never upgraded all at once. This builds release 0.1 from the history, and exchanges bundles with it.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { before, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { loadBundle } from '../../runtime/index.ts';
import { ROOT } from '../support/cli.ts';
import { corpusPath, corpusUrls } from '../support/corpus.ts';
import { NEWER_LISTS } from '../support/newer-lists.ts';
import { bundleOf } from '../support/rules.ts';
import { tempFolder } from '../support/temp-folder.ts';

const RELEASE_COMMIT = 'ab3ad98';
const hasHistory = spawnSync('git', ['cat-file', '-e', RELEASE_COMMIT], { cwd: ROOT }).status === 0;
const skip = !hasHistory && 'this checkout lacks the commit of the release';
let release: { compile; loadBundle };

before(async () => {
  if (skip) return;
  const folder = tempFolder();
  execFileSync('git', ['archive', '-o', path.join(folder, 'release.tar'), RELEASE_COMMIT], { cwd: ROOT });
  execFileSync('tar', ['xf', 'release.tar'], { cwd: folder });
  fs.symlinkSync(path.join(ROOT, 'node_modules'), path.join(folder, 'node_modules'));
  execFileSync('npm', ['run', '-s', 'generate'], { cwd: folder });
  const load = (file: string) => import(pathToFileURL(path.join(folder, file)).href);
  release = { ...(await load('compiler/index.ts')), ...(await load('runtime/index.ts')) };
});

test('the release applies no newer rule, and all the others beside them', { skip }, async () => {
  const older = '||old.test^\n||new12.test^\n||new13.test^\n||new14.test^\n||paths.test/x$script\n';
  const rules = release.loadBundle(await bundleOf({ ...NEWER_LISTS, 'older.txt': older }));
  const hosts = ['old.test', 'paths.test', ...Array.from({ length: 19 }, (_, index) => `new${index + 1}.test`)];
  const isBlocked = (host: string) =>
    ['http', 'https'].some((scheme) =>
      [{}, { referer: 'http://page.test/', 'sec-fetch-dest': 'script' }].some(
        (headers) => rules.decide(`${scheme}://${host}/x/?utm=1`, { headers }).actions.block,
      ),
    );
  assert.deepEqual(hosts.filter(isBlocked), ['old.test', 'paths.test', 'new12.test', 'new13.test', 'new14.test']);
});

test('a bundle that the release compiled decides as it did there', { skip }, async () => {
  const { bundle } = await release.compile(['lists/easylist.txt', 'lists/easyprivacy.txt'].map(corpusPath));
  const [then, now] = [release.loadBundle(bundle), loadBundle(bundle)];
  const referer = 'https://news.example.org/';
  const contexts = [
    {},
    { accept: 'text/html' },
    { 'sec-fetch-dest': 'document' },
    { 'sec-fetch-dest': 'script', referer },
  ];
  for (const url of corpusUrls()) {
    for (const headers of contexts)
      assert.deepEqual(now.decide(url, { headers }).actions, then.decide(url, { headers }).actions, url);
  }
});

test('the release decides EasyList from a new bundle as it does from its own', { skip }, async () => {
  const lines = fs.readFileSync(corpusPath('lists/easylist.txt'), 'latin1').split('\n');
  // The rules that both compilers read alike.
  const known = lines.filter((line) =>
    /^(?:@@)?\|\|[\w.-]+\.[a-z]+[/^][\w./-]*(?:\$(?:script|third-party))?$/.test(line),
  );
  const list = `[Adblock]\n${known.join('\n')}\n`;
  const own = await release.compile([path.join(tempFolder({ 'list.txt': list }), 'list.txt')]);
  const [then, now] = [own.bundle, await bundleOf({ 'list.txt': list })].map((bundle) => release.loadBundle(bundle));
  const headers = { 'sec-fetch-dest': 'script', referer: 'https://news.example.org/' };
  for (const line of known) {
    const url = line
      .replace(/^@*\|\|/, 'https://')
      .replace('^', '/')
      .replace(/\$.*/, '');
    assert.deepEqual(now.decide(url, { headers }).actions, then.decide(url, { headers }).actions, url);
  }
});
