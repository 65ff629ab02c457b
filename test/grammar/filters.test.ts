import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FILTER_KINDS } from '../../grammar/filters/ast.ts';
import { parseFilters } from '../../grammar/index.ts';

const { raw } = String;

function jobOf(line: string) {
  const text = `FILTER: f\n${line}\n`;
  const { ast, diagnostics } = parseFilters(text);
  const [job] = ast.blocks[0].lines;
  assert.ok(job.kind === 'Job', JSON.stringify(diagnostics));
  return { ...job, written: ({ start, end }: { start: number; end: number }) => text.slice(start, end) };
}

const findings = (text: string) =>
  parseFilters(text).diagnostics.map(({ line, column, severity, code }) => `${line}:${column} ${severity} ${code}`);

for (const kind of FILTER_KINDS) {
  test(`reads a block of the kind ${kind}`, () => {
    const { ast, diagnostics } = parseFilters(`${kind.toUpperCase()}: name What it does.\ns/a/b/\n`);
    const [{ filterKind, name, description, lines }] = ast.blocks;
    assert.deepEqual([filterKind, name.text, description?.text], [kind, 'name', 'What it does.']);
    assert.deepEqual(
      lines.map((line) => line.kind),
      [kind === 'external-filter' ? 'FilterCommand' : 'Job'],
    );
    assert.deepEqual(diagnostics, []);
  });
}

test('a header needs no blank, description or name', () => {
  const { blocks } = parseFilters('FILTER:a\nFILTER:\tB\tc d\nFILTER:\n').ast;
  assert.deepEqual(
    blocks.map(({ name, description }) => [name.text, description?.text]),
    [
      ['a', undefined],
      ['B', 'c d'],
      ['', undefined],
    ],
  );
});

test('the jobs below a mistyped header join the filter above, and the warning says what to write', () => {
  const { ast, diagnostics } = parseFilters('FILTER: a\ns/a/b/\nServer_Header_Filter: b\ns/c/d/\n');
  assert.deepEqual(
    ast.blocks.map(({ lines }) => lines.map(({ kind }) => kind)),
    [['Job', 'BadLine', 'Job']],
  );
  assert.match(diagnostics[0].hint ?? '', /write "SERVER-HEADER-FILTER:"/);
});

test('one run reports every bad line, at its place', () => {
  const lines = [
    's/a/b/',
    'FILTER: f',
    's/a/b',
    's/a/b/c/',
    's/a(/b/',
    's/(a)/$2/',
    'EXTERNAL-FILTER: e',
    'sort',
    'uniq',
  ];
  assert.deepEqual(findings(lines.join('\n')), [
    '1:1 warning job-before-header',
    '3:6 warning bad-job',
    '4:8 warning bad-job',
    '5:5 warning bad-job-regex',
    '6:7 warning missing-group',
    '9:1 error second-filter-command',
  ]);
});

test('the parts of a job know where they were written, across escaped delimiters and continued lines', () => {
  const { regex, replacement, options, delimiter, written } = jobOf('s|a\\|(b)\\\n+|$1\\n|gi  # why');
  assert.deepEqual([delimiter, regex.text, regex.branches.length], ['|', 'a|(b)+', 2]);
  assert.equal(written(regex.branches[1]), '(b)\\\n+');
  assert.deepEqual(replacement.parts.map(written), ['$1', raw`\n`]);
  assert.equal(written(options), 'gi');
});

test('option letters count wherever they stand, and the others are kept', () => {
  const { options, regex } = jobOf('s/a/b/g this');
  assert.deepEqual([options.global, options.literal, options.ignored], [true, false, ' th']);
  assert.deepEqual(regex.flags, { ignoreCase: true, multiline: false, dotAll: true, extended: false, ungreedy: false });
});

test('one D makes the variables of a whole block count, even if their names hold the delimiter', () => {
  const variables = (text: string) => JSON.stringify(parseFilters(text).ast).match(/\w+Variable/g);
  assert.equal(variables('FILTER: f\ns/$host/$url/\nFILTER: g\ns/a/b/D'), null);
  assert.deepEqual(variables('FILTER: f\ns/$host/$url/\ns/a/b/D'), ['PcreVariable', 'ReplacementVariable']);
  assert.deepEqual(variables('FILTER: f\ns-a-$listen-address-D'), ['ReplacementVariable']);
});

test('comments are kept', () => {
  assert.equal(parseFilters('# one\nFILTER: f # two\ns/\\#/b/ # three').ast.comments.length, 3);
});
