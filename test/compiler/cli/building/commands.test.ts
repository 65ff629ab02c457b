import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { PRIVET, runPrivet } from '../../../support/cli.ts';
import { savedForms } from '../../../support/saved-forms.ts';
import { type Files, tempFolder } from '../../../support/temp-folder.ts';

const RULES = '{+block{Banner.} +handle-as-image}\nads.\n.example.com/promo/\n{+block{Tagged.}}\nTAG:^x$\n';

function workplace(files: Files = {}) {
  const cwd = tempFolder({ 'user.action': RULES, ...files });
  const privet = (line: string | string[]) => runPrivet(typeof line === 'string' ? line.split(' ') : line, { cwd });
  return { cwd, privet, read: (name: string) => fs.readFileSync(path.join(cwd, name)) };
}

test('compile writes a bundle, and counts in one line what it took and what it skipped', () => {
  const { privet } = workplace({ list: '||a.test^\n||b.test^$popup\n##.ad\n##.banner\n' });
  const { status, stdout, stderr } = privet('compile user.action list -o r.privet --serial 3 --revision abc');
  assert.deepEqual([status, stderr], [0, '']);
  assert.match(
    stdout,
    /^r\.privet: 4 rules, 2 page rules, 0 filters from 2 files, [\d.]+ kB; skipped in lists: 1 popup\n$/,
  );
  const { serial, revision, rules, regexes, tree } = JSON.parse(privet('inspect r.privet --json').stdout);
  assert.deepEqual([serial, revision, rules, tree[0].alwaysTried], [3, 'abc', 4, 0]);
  assert.deepEqual(regexes[0], { file: 'user.action', line: 3, pattern: '.example.com/promo/', engine: 'string' });
  assert.match(privet('inspect r.privet').stdout, /serial 3\nrevision abc\n.*0 always tried/s);
});

test('a faulty file gives place, line and cause, and leaves the old bundle', () => {
  const { privet, read, cwd } = workplace({ 'bad.action': '\n{+blok{x}}\n', 'r.privet': 'old' });
  const { status, stdout, stderr } = privet('compile bad.action -o r.privet');
  assert.deepEqual([status, stdout, String(read('r.privet'))], [1, '', 'old']);
  assert.match(stderr, /^bad\.action:2:2\b.*unknown action "\+blok".*\{\+blok\{x\}\}.*r\.privet was not written/s);
  assert.equal(fs.readdirSync(cwd).length, 3);
});

test('a warning fails only a strict compile', () => {
  const { privet } = workplace({ 'warn.action': '{+block}\na.test\n' });
  assert.equal(privet('compile warn.action -o r.privet').status, 0);
  assert.equal(privet('compile warn.action -o r.privet --strict').status, 1);
});

test('wrong usage is status 2, and a refused input status 1, each without a stack', () => {
  const { privet, read } = workplace({ 'cut.privet': '\x89PRI' });
  const statuses = {
    frobnicate: 2,
    'compile user.action': 2,
    'compile user.action -o r.privet --serial -1': 2,
    'compile user.action -o user.action': 2,
    'explain user.action': 2,
    'explain user.action a.test --header nonsense': 2,
    'compile user.action -o absent/r.privet': 1,
    'compile user.action -o r.privet --sign user.action': 1,
    'explain absent.privet a.test': 1,
    'inspect cut.privet': 1,
  };
  for (const [line, expected] of Object.entries(statuses)) {
    const { status, stderr } = privet(line);
    assert.equal(status, expected, line);
    assert.match(stderr, /^.+\n(?:\(.*\n){0,2}$/, line);
  }
  assert.equal(String(read('user.action')), RULES);
});

test('every command has an example in its help, and the version names the format', () => {
  const { privet } = workplace();
  const commands = [...privet('--help').stdout.matchAll(/^ {2}([a-z]+) (?:\[options\]|<)/gm)].map((match) => match[1]);
  assert.ok(commands.length >= 12);
  for (const command of commands)
    assert.match(privet(`${command} --help`).stdout, new RegExp(`Examples?:\\n.*privet ${command}`));
  assert.match(privet('--version').stdout, /^privet \d+\.\d+\.\d+ .*format 1/);
});

test('explain --json gives a line for each URL, in order', () => {
  const { privet } = workplace();
  const lines = privet('explain user.action http://ads.example.com/a.gif ftp://x/ other.test --json')
    .stdout.trim()
    .split('\n');
  assert.deepEqual(
    lines.map((line) => JSON.parse(line)),
    [
      {
        url: 'http://ads.example.com/a.gif',
        actions: { block: 'Banner.', 'handle-as-image': true },
        matches: [{ file: 'user.action', line: 2, pattern: 'ads.' }],
      },
      { url: 'ftp://x/', error: 'cannot read "ftp://x/" as an http or https URL' },
      { url: 'other.test', actions: {}, matches: [] },
    ],
  );
});

test('explain names the rule, follows tags, and says when a match needs HTTPS inspection', () => {
  const { privet } = workplace();
  assert.match(
    privet('explain user.action https://example.com/promo/').stdout,
    /user\.action:3.*\n.*HTTPS inspection, which is off/,
  );
  assert.doesNotMatch(privet('explain user.action http://example.com/promo/').stdout, /inspection/);
  assert.match(
    privet('explain user.action a.test --tag x').stdout,
    /user\.action:5 {2}TAG:\^x\$.*\+block\{Tagged\.\}\n$/s,
  );
});

test('a list of URLs reads alike however it was saved', async () => {
  const { readUrlList } = await import('../../../../compiler/cli/support/url-list.ts');
  for (const [form, urls] of Object.entries(savedForms('# URLs\nhttp://a.test/é\n\nhttp://b.test/#x\n'))) {
    assert.deepEqual(
      await readUrlList(path.join(tempFolder({ urls }), 'urls')),
      ['http://a.test/é', 'http://b.test/#x'],
      form,
    );
  }
});

test('a closed pipe is not an error', async () => {
  const { cwd } = workplace({ urls: 'http://a.test/\n'.repeat(50_000) });
  const child = spawn(process.execPath, [PRIVET, 'explain', 'user.action', '--urls', 'urls'], { cwd });
  child.stdout.once('data', () => child.stdout.destroy());
  const [[status], stderr] = await Promise.all([once(child, 'exit'), child.stderr.toArray()]);
  assert.deepEqual([status, stderr], [0, []]);
});

test('explain ends in what the proxy does with an https URL, which sees a path only under inspection', () => {
  const { privet } = workplace({ 'inspect.action': `${RULES}{+https-inspection}\n.example.com\n` });
  const { stdout } = privet('explain user.action https://example.com/promo/');
  assert.match(stdout, /sees only example\.com:443, which no rule matches\n {2}result: no action\n$/);
  assert.match(privet('explain inspect.action https://example.com/promo/').stdout, /result:\n {4}\+block/);
  assert.match(privet('explain user.action https://ads.example.com/x').stdout, /\}\n {2}result:\n {4}\+block/);
});

test('explain shortens long rules and parameters, while its JSON has them whole', () => {
  const rule = `||a.test^$domain=${Array.from({ length: 500 }, (_, index) => `~d${index}.test`).join('|')}`;
  const { privet } = workplace({ list: `${rule}\n`, 'long.action': `{+add-header{X: ${'y'.repeat(5000)}}}\n/\n` });
  for (const file of ['list', 'long.action']) {
    const { stdout } = privet(`explain ${file} http://a.test/ --page http://b.test/`);
    assert.match(stdout, /…/);
    assert.doesNotMatch(stdout, /.{200}/);
  }
  assert.equal(JSON.parse(privet('explain list http://a.test/ --page b.test --json').stdout).matches[0].pattern, rule);
});

test('--sign warns where no --serial is given', () => {
  const { privet } = workplace();
  privet('keygen -o team');
  const { status, stderr } = privet('compile user.action -o r.privet --sign team.key');
  assert.equal(status, 0);
  assert.match(stderr, /^privet: warning: --sign without --serial/);
  assert.equal(privet('compile user.action -o r.privet --sign team.key --serial 0').stderr, '');
});

test("explain says why a $third-party rule does not block the CONNECT to the site's own name", () => {
  const { privet } = workplace({ 'list.txt': '||tags.example^$third-party\n' });
  const explained = (host: string) =>
    privet(`explain list.txt https://${host}/a.js --page https://shop.example/`).stdout;
  assert.match(explained('tags.example'), /spares the CONNECT to a site's own name.*\n {2}result: no action/);
  assert.match(explained('cdn.tags.example'), /\}\n {2}result:\n {4}\+block/);
});
