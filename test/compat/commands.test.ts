// The commands beside the programs that they work with: git, patch, xmllint and three shells.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { unifiedDiff } from '../../compiler/tools/report/unified-diff.ts';
import { privetIn, runPrivet } from '../support/cli.ts';
import { tempFolder } from '../support/temp-folder.ts';

test('diff reads a git revision, with its links, and takes ignored files from the disk', () => {
  const { folder, run } = privetIn({
    '.gitignore': 'hosts\n',
    'my rules/config': 'actionsfile link.action\nblocklist hosts\n',
    'my rules/hosts': '0.0.0.0 listed.test\n',
    'user.action': '{+block{x}}\nold.test\n',
  });
  const git = (...args: string[]) =>
    execFileSync('git', ['-c', 'user.name=a', '-c', 'user.email=a@a.test', ...args], { cwd: folder, stdio: 'pipe' });
  fs.symlinkSync('../user.action', path.join(folder, 'my rules/link.action'));
  git('init');
  git('add', '.');
  git('commit', '-m', 'first');
  fs.writeFileSync(path.join(folder, 'user.action'), '{+block{x}}\nnew.test\n');
  fs.writeFileSync(path.join(folder, 'new.action'), '');

  const expected = run('diff', 'my rules', '--git', 'HEAD');
  assert.match(expected.stdout, /^### Rules: 1 added, 1 removed\n.*- link\.action:2 .* old\.test\n\+ .* new\.test\n/s);
  assert.deepEqual(run('diff', 'HEAD', 'my rules'), expected);
  const cwd = path.join(folder, 'my rules');
  for (const old of ['HEAD:my rules', 'HEAD:./config'])
    assert.deepEqual(runPrivet(['diff', old, '.'], { cwd }), expected);
  assert.deepEqual(runPrivet(['diff', cwd, '--git', 'HEAD'], { cwd: tempFolder() }), expected);

  assert.match(
    run('diff', 'new.action', '--git', 'HEAD').stderr,
    /^privet: at HEAD: .*new\.action: it is not in that revision\n$/,
  );
  assert.match(run('diff', 'user.action', '--git', '--all').stderr, /no git repository that has a revision "--all"/);
  assert.match(run('diff', 'absent', 'user.action').stderr, /cannot read absent: no such file/);
  assert.equal(run('diff', 'user.action').status, 2);
});

test('patch applies the diff of a filter, byte for byte', () => {
  const many = (word: string) => Array.from({ length: 2600 }, (_, index) => `${word}${index}`).join('\n');
  const cases = [
    ['', 'a\n'],
    ['a\n', ''],
    ['\ta\xe9\r\nb\r\nc', '\ta\xe9\r\nB\r\nc'],
    [`${many('a')}\n`, many('b')],
  ];
  for (const [before, after] of cases) {
    const cwd = tempFolder({ 'a page': Buffer.from(before, 'latin1') });
    execFileSync('patch', ['-p0', '--binary', '-f'], {
      cwd,
      input: Buffer.from(unifiedDiff('a page', before, after), 'latin1'),
    });
    assert.equal(fs.readFileSync(path.join(cwd, 'a page'), 'latin1'), after);
  }
});

test('xmllint accepts a JUnit report, whatever the tests hold', () => {
  const comment = Buffer.from(
    '# Blocked URL = a.test/<&"\']]>\x01\x1b\xef\xbf\xbf\n# Blocked URL = \xff\x81\n',
    'latin1',
  );
  const { run } = privetIn({ 'a&b.action': comment, 'bad.action': '{+<\x02&}\n' });
  for (const file of ['a&b.action', 'bad.action']) {
    const input = run('test', file, '--format', 'junit').stdout;
    assert.match(String(execFileSync('xmllint', ['--xpath', 'count(//testcase)', '-'], { input })), /^[12]/);
  }
});

/** Each shell completes the line in `$LINE` with the script in `./script`, and prints a candidate on each line. */
const COMPLETERS = {
  bash: `source ./script; read -ra COMP_WORDS <<< "$LINE"; [[ $LINE == *' ' ]] && COMP_WORDS+=('')
    COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); name=\${COMP_WORDS[0]}
    "_\${name/-/_}" "$name" "\${COMP_WORDS[-1]}" "\${COMP_WORDS[-2]}"; printf '%s\\n' "\${COMPREPLY[@]}"`,
  fish: 'source ./script; complete -C "$LINE"',
  zsh: `zmodload zsh/zpty; zpty shell zsh -fi
    zpty -w shell 'autoload compinit; compinit -D -u; source ./script; show() { print "<$BUFFER>" END$?; }; zle -N show; bindkey "^T" show; print READY$?'
    zpty -r shell output '*READY0*'; zpty -wn shell "$LINE"$'\\t\\x14'; zpty -r shell output '*END[0-9]*'; zpty -d shell
    print -l -- \${\${=\${\${output##*<}%>*}}[-1]}`,
};

for (const [shell, completer] of Object.entries(COMPLETERS)) {
  test(`${shell} completes commands, options and their values`, () => {
    const cases = {
      'privet expl': 'explain',
      'privet check --stri': '--strict',
      'privet check a --format sa': 'sarif',
      'privet completion fi': 'fish',
      'privet-proxy --allow-uns': '--allow-unsigned',
    };
    const scripts = ['privet', 'privet-proxy'].map(
      (name) => runPrivet(['completion', shell, '--program', name]).stdout,
    );
    const cwd = tempFolder({ script: scripts.join('') });
    for (const [LINE, expected] of Object.entries(cases)) {
      const env = { ...process.env, HOME: cwd, TERM: 'dumb', LINE };
      const { stdout, stderr } = spawnSync(shell, ['-c', completer], { cwd, env, encoding: 'utf8', timeout: 60_000 });
      assert.equal(stdout?.split(/\s/)[0], expected, `${LINE}: ${stderr}`);
    }
  });
}
