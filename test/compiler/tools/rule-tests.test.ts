import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { privetIn, ROOT, runPrivet } from '../../support/cli.ts';
import { assertSnapshot } from '../../support/snapshot.ts';

const RULES = `{+block{Ads.} +handle-as-image +filter{pets}}
.ads.example
{-block}
ok.ads.example
{+redirect{s@/old@/new@}}
.moved.example
{+hide-user-agent{Plain} +hide-from-header{block}}
TAG:^private$
{+client-header-tagger{control}}
/
{+hide-referrer{block}}
.quiet.example
`;

const FILTERS = `CLIENT-HEADER-TAGGER: control d
s/^X-Privoxy-Control: //
FILTER: pets d
s/cat/dog/g
s/HERE/$host/D
`;

/** Tests for the actions file stand at its top, and those for the filter file at its end. */
function runTests({ actions = '', filters = '' }, ...flags: string[]) {
  const commented = (text: string) => text.replace(/^(?=.)/gm, '# ');
  const files = { 'user.action': `${commented(actions)}\n${RULES}`, 'user.filter': FILTERS + commented(filters) };
  return privetIn(files).run('test', ...Object.keys(files), ...flags);
}

test('every kind of test passes where it holds', () => {
  const actions = `Blocked URL = http://www.ads.example/a.gif
blocked  url=ads.example
Allowed URL = https://ok.ads.example/
Sticky Actions = +block{Ads.} +filter{pets} -filter{other} -redirect
URL = http://ads.example/
URL = http://a.ads.example/
Redirected URL = http://moved.example/old
Redirect Destination = http://moved.example/new
Redirected URL = http://moved.example/other
Redirect Destination = NO CHANGE
Set Header = User-Agent: Fancy
Expect Header = User-Agent: Plain
Set Header = User-Agent: Fancy
Expect Header = SOME CHANGE
Set Header = From: a@example.org
Expect Header = REMOVAL
Set Header = Referer: http://a.example/
Expect Header = NO CHANGE
Set Header = Referer: http://a.example/
Request URL = http://quiet.example/
Expect Header = REMOVAL`;
  const filters = `Filter Input = a cat
Filter Input = at HERE
Request URL = http://a.example/
Expect Output = a dog
Expect Output = at a.example
Filter Input = a bird
Expect Output = NO CHANGE`;
  const stdout = '14 tests: 14 passed, 0 failed, 0 skipped\n';
  assert.deepEqual(runTests({ actions, filters }), { status: 0, stdout, stderr: '' });
});

test('every kind fails where it does not, and shows the rule that decided', () => {
  const actions = `Expect Header = REMOVAL
URL = http://ads.example/
Blocked URL = http://ok.ads.example/
Blocked URL = http://www.example/
Blocked URL = ftp://ads.example/
Allowed URL = http://ads.example/
Sticky Actions = -filter{pets}
URL = http://ads.example/
Sticky Actions = +block{Other.}
URL = http://ads.example/
Sticky Actions = +blok
URL = http://ads.example/
Redirected URL = http://moved.example/old
Redirect Destination = http://moved.example/newer
Redirected URL = http://ads.example/old
Redirect Destination = http://ads.example/new
Redirected URL = http://moved.example/old
Set Header = User-Agent: Fancy
Expect Header = NO CHANGE
Filter Input = cat`;
  const filters = 'Filter Input = cat\nExpect Output = cow\nFilter Input = bird\nExpect Output = SOME CHANGE';
  const { status, stdout } = runTests({ actions, filters });
  assert.equal(status, 1);
  assert.match(stdout, /16 tests: 0 passed, 16 failed, 0 skipped\n$/);
  assertSnapshot(import.meta.filename, stdout);
});

test('a rule in another file is shown with its path', () => {
  const { run } = privetIn({ 'a/a.action': '# Allowed URL = a.example\n', 'b/b.action': '{+block{x}}\n/\n' });
  assert.match(run('test', 'a/a.action', 'b/b.action').stdout, /^a\/a\.action:1:1: .*\n.*\n {2}b\/b\.action:2: /);
});

test('tests that are ignored, overwritten or in need of something else count as skipped', () => {
  const actions = `Blocked URL = http://a.example/
Ignore = Yes
Fetch Test = http://p.p/
Expect Status Code = 200
Blocked URL = http://b.example/
Overwrite condition = http://b.example/
Level 9 needs = config line enable-remote-toggle\\s+1
Blocked URL = http://c.example/
Level = 9`;
  const { status, stdout } = runTests({ actions });
  assert.equal(status, 0);
  assert.deepEqual(stdout.trimEnd().split('\n'), [
    'skipped 1: marked "Ignore"',
    'skipped 1: needs a live proxy',
    'skipped 1: overwritten by a later file or section',
    'skipped 1: its level needs other settings',
    '4 tests: 0 passed, 0 failed, 4 skipped',
  ]);
});

test('JUnit has a case for each test, with its text escaped', () => {
  const actions = 'Blocked URL = ads.example/?<a>&"\x01\nAllowed URL = ads.example\nMethod Test = GET';
  const { status, stdout } = runTests({ actions }, '--format', 'junit');
  const place = 'classname="user.action" file="user.action"';
  assert.equal(status, 1);
  assert.equal(
    stdout,
    `<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="privet" tests="3" failures="1" errors="0" skipped="1">
  <testsuite name="user.action" tests="3" failures="1" errors="0" skipped="1">
    <testcase name="Blocked URL = ads.example/?&lt;a&gt;&amp;&quot;␁" ${place} line="1"/>
    <testcase name="Allowed URL = ads.example" ${place} line="2"><failure message="it is blocked">user.action:5: {+block{Ads.} +filter{pets} +handle-as-image} .ads.example</failure></testcase>
    <testcase name="Method Test = GET" ${place} line="3"><skipped message="needs a live proxy"/></testcase>
  </testsuite>
</testsuites>
`,
  );
});

test('it says so when there are no tests, or the rules do not compile', () => {
  assert.match(runTests({}).stdout, /^no tests found/);
  const { status, stderr } = privetIn({ 'a.action': '{+blok}\n/\n' }).run('test', 'a.action');
  assert.equal(status, 1);
  assert.match(stderr, /unknown-action.*no test was run/s);
});

test('each of our own rule files carries tests, passes them, and is clean and formatted', () => {
  const cwd = path.join(ROOT, 'rulesets');
  const files = fs.readdirSync(cwd).sort();
  const { status, stdout } = runPrivet(['test', '.', '--format', 'junit'], { cwd });
  const suites = [...stdout.matchAll(/<testsuite name="(.*?)" tests="\d+" failures="0" errors="0" skipped="0"/g)];
  assert.equal(status, 0);
  assert.deepEqual(['config', ...suites.map(([, name]) => name)].sort(), files);
  assert.match(runPrivet(['check', '--strict', '.'], { cwd }).stderr, /^checked \d+ files: no problems\n$/);
  assert.deepEqual(runPrivet(['fmt', '--check', ...files], { cwd }), { status: 0, stdout: '', stderr: '' });
});

test('a test may give the referring page and the type', () => {
  const tests = [
    'Blocked URL = http://b.example/x\n# Referring Page = http://shop.example/\n# Resource Type = script',
    'Allowed URL = http://b.example/x\n# Referring Page = http://b.example/\n# Resource Type = script',
    'Allowed URL = http://b.example/x.js\n# Referring Page = shop.example\n# Resource Type = image',
    'Blocked URL = http://b.example/x\n# Resource Type = scirpt',
  ];
  const files = { 'a.txt': '||b.example^$third-party,script\n', 'a.action': `# ${tests.join('\n# ')}\n` };
  const { stdout } = privetIn(files).run('test', 'a.txt', 'a.action');
  assert.match(stdout, /^a\.action:10:1: .*\n {2}"scirpt" is not a type.*\n\n4 tests: 3 passed, 1 failed/);
});

test('rules that do not compile still give a JUnit report, with the errors in it', () => {
  const { status, stdout } = privetIn({ 'a.action': '{+blok<}\n/\n' }).run('test', 'a.action', '--format', 'junit');
  assert.equal(status, 1);
  assert.match(stdout, /errors="1".*<error message="unknown action &quot;\+blok&lt;&quot;" type="unknown-action"\/>/s);
});

test('a list may hold tests of what it blocks, and its other comments are no tests', () => {
  const list =
    '! URL = https://lists.example/\n! Blocked URL = b.example\n! Referring Page = a.example\n||b.example^$3p\n';
  assert.equal(privetIn({ list }).run('test', 'list').stdout, '1 test: 1 passed, 0 failed, 0 skipped\n');
});
