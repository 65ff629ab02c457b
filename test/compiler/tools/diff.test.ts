import assert from 'node:assert/strict';
import { test } from 'node:test';
import { diffBundles } from '../../../compiler/tools/diff/diff-bundles.ts';
import { formatDifferenceAsJson } from '../../../compiler/tools/diff/json.ts';
import { formatDifference } from '../../../compiler/tools/diff/markdown.ts';
import { openBundle } from '../../../runtime/engine/bundle/open-bundle.ts';
import { privetIn } from '../../support/cli.ts';
import { bundleOf } from '../../support/rules.ts';
import { assertSnapshot } from '../../support/snapshot.ts';
import { type Files, tempFolder } from '../../support/temp-folder.ts';

async function sideOf(files: Files | string) {
  const bundle = await bundleOf(typeof files === 'string' ? { 'a.action': files } : files);
  return { bundle, ruleset: openBundle(bundle) };
}

const diff = async (before: Files | string, after: Files | string, urls?: string[]) =>
  diffBundles(
    await sideOf(before),
    await sideOf(after),
    urls?.map((url) => ({ url })),
  );

const NAMED = 'actionsfile user.action\nfilterfile user.filter\n';
const PROJECTS = {
  'old/config': `${NAMED}keep-alive-timeout 5\n`,
  'old/user.action': '{+block{Ads.}}\n.ads.example\n.gone.example\n.shop.example\n',
  'old/user.filter': 'FILTER: kept d\ns/a/b/\nFILTER: edited d\ns/a/b/\nFILTER: gone d\ns/a/b/\n',
  'new/config': `${NAMED}keep-alive-timeout 60\n`,
  'new/user.action': '{+block{Ads.}}\n.ads.example\n.fresh.example\n\n{+filter{kept}}\n.shop.example\n',
  'new/user.filter': 'FILTER: kept Other words.\ns/a/b/\nFILTER: edited d\ns/a/c/\nFILTER: fresh d\ns/a/b/\n',
  'urls.txt': '# sample\nhttp://ads.example/\ngone.example/x\nhttps://fresh.example/\nhttp://shop.example/\nftp://x\n',
};

test('sources and bundles give the same Markdown', () => {
  const { run } = privetIn(PROJECTS);
  const fromSources = run('diff', 'old', 'new/config', '--urls', 'urls.txt');
  assertSnapshot(import.meta.filename, fromSources.stdout);
  run('compile', 'old', '-o', 'old.privet');
  assert.deepEqual(run('diff', 'old.privet', 'new', '--urls', 'urls.txt'), { ...fromSources, status: 0 });
  const { urls } = JSON.parse(run('diff', 'old.privet', 'new', '--urls', 'urls.txt', '--json').stdout);
  assert.deepEqual([urls.compared, urls.unreadable, urls.changed.length], [4, ['ftp://x'], 3]);
});

test('--ignore-confdir compares the files beside each config, and not the installed ones', () => {
  const installed = `confdir ${tempFolder({ 'user.action': '' })}\nactionsfile user.action\n`;
  const { run } = privetIn({ ...PROJECTS, 'old/config': installed, 'new/config': installed });
  assert.match(run('diff', 'old', 'new/config').stdout, /^No rule/);
  assert.match(run('diff', 'old', 'new/config', '--ignore-confdir').stdout, /^### Rules: 1 added/);
});

test('a side that does not compile is refused with its errors', () => {
  const { run } = privetIn({ 'a.action': '{-block}\n/\n', 'b.action': '{+blok}\n/\n' });
  const { status, stdout, stderr } = run('diff', 'a.action', 'b.action');
  assert.deepEqual([status, stdout], [1, '']);
  assert.match(stderr, /^b\.action:1:2: error/);
});

test('comments, layout, aliases, file names and the order within a section do not count', async () => {
  const rewritten = { 'b.action': '{{alias}}\nno = -block\n# why\n{ no }\nb.example\n{no}\n  a.example\n' };
  const difference = await diff('{-block}\na.example\nb.example\n', rewritten);
  assert.equal(formatDifference(difference), 'No rule, filter or setting has changed.\n');
});

test('a rule that changes sides with another has moved, and is named for the URLs that it now decides', async () => {
  const [block, allow] = ['{+block{x}}\n.example\n', '{-block}\na.example\n'];
  const { rules, urls } = await diff(block + allow, allow + block, ['http://a.example/', 'http://b.example/']);
  assert.deepEqual([rules.added, rules.removed, rules.changed, rules.moved.length], [[], [], [], 1]);
  const summary = urls?.changed.map(({ url, changes: [change] }) => [url, change.after, change.rules[0].pattern]);
  assert.deepEqual(summary, [['http://a.example/', '+block{x}', '.example']]);
});

test('the rules of a block list are compared, and an exception is named with the rule that it lifts', async () => {
  const list = (...rules: string[]) => ({ 'list.txt': `[Adblock Plus 2.0]\n${rules.join('\n')}\n` });
  const { rules, urls } = await diff(list('||a.example^'), list('||a.example^', '@@||a.example/ok'), [
    'http://a.example/ok',
  ]);
  assert.deepEqual(
    rules.added.map(({ pattern }) => pattern),
    ['@@||a.example/ok'],
  );
  assert.deepEqual(
    urls?.changed[0].changes[0].rules.map(({ side, line }) => [side, line]),
    [
      ['old', 2],
      ['new', 3],
    ],
  );
});

test('rule text cannot leave its code block, and passwords stay out', async () => {
  const difference = await diff(
    '',
    {
      config: 'forward-socks5 / user:secret@127.0.0.1:1080 .\n',
      'a.action': '{+block{````}}\n/`\n{+forward-override{forward-socks5 user:secret@127.0.0.1:1080 .}}\n/b\n',
    },
    ['http://a.example/b'],
  );
  assert.match(formatDifference(difference), /^`````diff\n\+ .*\n\+ .*\n`````$/m);
  assert.doesNotMatch(formatDifference(difference) + [...formatDifferenceAsJson(difference)].join(''), /secret/);
});

test('the text of a large change fits a comment on a pull request, and the JSON has all of it', async () => {
  const hosts = Array.from({ length: 5000 }, (_, index) => `h${index}.example`);
  const urls = hosts.map((host) => `http://${host}/${'x'.repeat(500)}`);
  const difference = await diff('', `{+block{${'y'.repeat(500)}}}\n${hosts.join('\n')}\n`, urls);
  assert.ok(formatDifference(difference).length < 65_536);
  assert.match(formatDifference(difference), /^### Rules: 5,000 added\n.*more; --json has all/s);
  assert.equal(JSON.parse([...formatDifferenceAsJson(difference)].join('')).rules.added.length, 5000);
});

test('a URL may come with a page and a type, and without them the difference is still pointed out', () => {
  const { run } = privetIn({
    'old.txt': '||a.example^\n',
    'new.txt': '||a.example^\n||b.example^$third-party\n||c.example^$script\n',
    bare: 'http://b.example/x\nhttp://d.example/\n',
    full: 'b.example/x http://shop.example/\nb.example/x http://b.example/\nc.example\tscript\nc.example http://a.test/ scirpt\n',
  });
  const urls = (...flags: string[]) =>
    JSON.parse(run('diff', 'old.txt', 'new.txt', '--json', '--urls', ...flags).stdout).urls;
  const full = urls('full');
  assert.deepEqual(
    full.changed.map(({ url, page, type }) => [url, page ?? type]),
    [
      ['http://b.example/x', 'http://shop.example/'],
      ['http://c.example', 'script'],
    ],
  );
  assert.deepEqual(full.unreadable, ['http://c.example']);
  assert.equal(urls('bare', '--page', 'http://shop.example/').changed.length, 1);
  assert.match(
    run('diff', 'old.txt', 'new.txt', '--urls', 'bare').stdout,
    /For 1 URL .*page.*\n\n.*\n {2}http:\/\/b\.example\/x\n`/,
  );
  assert.equal(run('diff', 'old.txt', 'new.txt', '--urls', 'bare', '--type', 'scirpt').status, 2);
});

test("a list's name is no change, though it is the reason of its blocks", async () => {
  const difference = await diff({ 'old.txt': '||a.example^\n' }, { 'new.txt': '||a.example^\n||b.example^\n' }, [
    'http://a.example/',
  ]);
  assert.deepEqual([difference.rules.added.length, difference.rules.changed, difference.urls.changed], [1, [], []]);
});
