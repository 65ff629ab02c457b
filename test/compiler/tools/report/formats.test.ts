import assert from 'node:assert/strict';
import { test } from 'node:test';
import { formatGithub } from '../../../../compiler/tools/report/github.ts';
import { formatJson } from '../../../../compiler/tools/report/json.ts';
import { formatSarif } from '../../../../compiler/tools/report/sarif.ts';
import { formatDiagnostics, summarize } from '../../../../compiler/tools/report/text.ts';
import { type DiagnosticKind, diagnose, locate } from '../../../../grammar/source/diagnostic.ts';
import { SourceText } from '../../../../grammar/source/source-text.ts';

const KIND: DiagnosticKind = { code: 'odd', severity: 'warning', summary: 'It is odd.', example: {} };

/** A finding on the first "bad" of a file. */
function finding(text: string, file = 'a.action', message = 'it is odd') {
  const source = new SourceText(text, file);
  const start = source.text.indexOf('bad');
  const related = [{ ...locate(source, { start: 0, end: 1 }), message: 'see this' }];
  return diagnose(source, KIND, { start, end: start + 3 }, message, { hint: 'mend it', related });
}

const parsed = (chunks: Iterable<string>) => JSON.parse([...chunks].join(''));
const plain = (text: string) => formatDiagnostics([finding(text)], { color: false });

test('text shows the place, the line, a marker, related places and the hint', () => {
  assert.equal(
    plain('one\n\ttwo bad\n'),
    `a.action:2:6: warning: it is odd [odd]
     2 │  two bad
       │      ^~~
  a.action:1:1: see this
     1 │ one
       │ ^
  hint: mend it

`,
  );
});

test('the marker stays under its text after wide characters and in a very long line', () => {
  assert.match(plain('日本é bad'), /│ 日本é bad\n +│ {7}\^~~\n/);
  const [, line, marker] = plain(`${'x'.repeat(100_000)}bad${'y'.repeat(100_000)}`).split('\n');
  assert.equal(line.indexOf('bad'), marker.indexOf('^~~'));
  assert.match(line, /│ …x{40}bady{67}…$/);
});

test('rule text cannot steer the terminal', () => {
  const text = formatDiagnostics([finding('\x1b[2J\u202e bad', 'a\x07.action', 'a\nb\x9b')], { color: false });
  assert.doesNotMatch(text, /[\x07\x1b\x9b\u202e]/);
  assert.match(text, /^a␇\.action:1:7: warning: a␊b\ufffd/);
});

test('colour is added only when asked for', () => {
  assert.match(formatDiagnostics([finding('bad')], { color: true }), /\x1b\[33mwarning:/);
});

test('text shows a few of each code and counts the rest, while JSON has all', () => {
  const many = Array(1005).fill(finding('bad'));
  const text = formatDiagnostics(many, { color: false });
  assert.equal(text.match(/warning: it is odd/g)?.length, 5);
  assert.match(text, /… and 1,000 more warnings \[odd\] in a\.action\n/);
  assert.equal(summarize(many), '1,005 warnings');
  assert.equal(parsed(formatJson(many)).length, 1005);
});

test('JSON is one array, also when empty', () => {
  assert.deepEqual(parsed(formatJson([])), []);
  assert.deepEqual(parsed(formatJson([finding('a bad')])), [
    { file: 'a.action', line: 1, column: 3, severity: 'warning', code: 'odd', message: 'it is odd', hint: 'mend it' },
  ]);
});

test('a GitHub annotation is one command, whatever the text holds', () => {
  assert.equal(
    formatGithub([finding('bad', 'a,b:c.action', '100%\n::error::x')]),
    '::warning file=a%2Cb%3Ac.action,line=1,col=1,endColumn=4,title=odd::' +
      '100%25␊::error::x%0Aa,b:c.action:1: see this%0Ahint: mend it\n',
  );
});

test('SARIF describes the rule and the result', () => {
  const log = parsed(formatSarif([finding('a bad', 'my rules/a.action')], { version: '1.2.3', kinds: [KIND] }));
  const [{ tool, results }] = log.runs;
  assert.equal(log.version, '2.1.0');
  assert.deepEqual(tool.driver.rules, [
    { id: 'odd', shortDescription: { text: 'It is odd.' }, defaultConfiguration: { level: 'warning' } },
  ]);
  assert.equal(results[0].ruleId, 'odd');
  assert.deepEqual(results[0].locations[0].physicalLocation, {
    artifactLocation: { uri: 'my%20rules/a.action' },
    region: { startLine: 1, startColumn: 3, endColumn: 6 },
  });
});

test('a SARIF message has no placeholder and no link, and a file is a valid URI', () => {
  const sarif = (file: string) => {
    const tool = { version: '1', kinds: [{ ...KIND, summary: '{a}' }, KIND] };
    return parsed(formatSarif([finding('bad', file, '+block{0} [a](1) [b\\](2)')], tool)).runs[0];
  };
  const { tool, results } = sarif('a');
  assert.equal(results[0].message.text, '+block{{0}} [a\\](1) [b\\\\\\](2)\nhint: mend it');
  assert.deepEqual(
    tool.driver.rules.map((rule) => rule.shortDescription.text),
    ['{{a}}'],
  );
  const uri = (file: string) => sarif(file).results[0].locations[0].physicalLocation.artifactLocation.uri;
  assert.deepEqual([uri('./a:b/c#.action'), uri('/x/[a]|b')], ['a%3Ab/c%23.action', 'file:///x/%5Ba%5D%7Cb']);
});

test('an annotation names its file as the repository does', () => {
  assert.match(formatGithub([finding('bad', './rules/a\n%.action')]), /^::warning file=rules\/a%0A%25\.action,/);
});
