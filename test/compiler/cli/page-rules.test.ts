import assert from 'node:assert/strict';
import { test } from 'node:test';
import { privetIn } from '../../support/cli.ts';

const OLD = '[Adblock Plus 2.0]\na.test,b.test##.ad\n##.banner\n@@||b.test^$generichide\n';
const { run } = privetIn({ old: OLD, new: `${OLD.replace(',b.test', '')}a.test#@#.banner\n` });

test('compile and inspect count page rules', () => {
  assert.match(run('compile', 'new', '-o', 'r.privet').stdout, /, 3 page rules, /);
  assert.deepEqual(JSON.parse(run('inspect', 'r.privet', '--json').stdout).pageRules, { hide: 2, exception: 1 });
  assert.match(run('inspect', 'old').stdout, /\nPage rules\n {2}hide +2 rules\n/);
});

test('explain lists the page rules of a host, unless the request is no page', () => {
  const json = (...flags: string[]) => JSON.parse(run('explain', 'old', 'www.a.test/', '--json', ...flags).stdout);
  assert.deepEqual(json().pageRules, [
    { file: 'old', line: 2, pattern: 'a.test##.ad', kind: 'hide', exception: false },
  ]);
  assert.equal(json('--type', 'image').pageRules, undefined);
  const { stdout } = run('explain', 'old', 'https://b.test/');
  assert.match(
    stdout,
    /as a page, only under HTTPS inspection.*1 page rule .* generic hiding off\n {4}old:2 {2}b\.test##\.ad\n/,
  );
});

test('diff shows page rules host by host', () => {
  assert.equal(
    run('diff', 'old', 'new').stdout.replace(/^.*(?=### Page)/s, ''),
    '### Page rules: 1 added, 1 removed\n\n```diff\n- old:2  b.test##.ad\n+ new:5  a.test#@#.banner\n```\n',
  );
});
