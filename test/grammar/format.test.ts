import assert from 'node:assert/strict';
import { test } from 'node:test';
import type { FileKind } from '../../compiler/load/parse-input.ts';
import { formatted } from '../support/formatting.ts';

const LONG = `+block{${'x'.repeat(90)}}`;

const CASES: [title: string, kind: FileKind, before: string, after: string][] = [
  [
    'a short header takes one line',
    'actions',
    '{ \\\n -block \\\n\t-filter \\\n}\n  a.example  ',
    '{-block -filter}\na.example\n',
  ],
  ['a long one has an action to a line', 'actions', `{${LONG}-filter}\n`, `{ \\\n  ${LONG} \\\n  -filter \\\n}\n`],
  [
    'one blank line stands above a header and its comments',
    'actions',
    '\n\n# one\n{}\na\n  # two\n{ }\n\n\n\nb\n\n',
    '# one\n{}\na\n\n# two\n{}\n\nb\n',
  ],
  ['aliases', 'actions', '{{ ALIAS }}\nfragile   =-block\\\n   -filter\n', '{{alias}}\nfragile = -block -filter\n'],
  [
    'comments in a header keep their places',
    'actions',
    '{-block # why \\\n#-filter \\\n -redirect}# end\n',
    '{ \\\n  -block  # why \\\n  #-filter \\\n  -redirect \\\n}  # end\n',
  ],
  ['escapes stay', 'actions', '{ +block{a\\#b\\}} }\n/a\\#b   # c\n', '{+block{a\\#b\\}}}\n/a\\#b  # c\n'],
  ['a comment that touches a pattern stays there', 'actions', '{}\na.example##.box\n', '{}\na.example##.box\n'],
  ['a blank after a backslash stays', 'actions', '{}\na\\   \n# b\\  \nc\n', '{}\na\\ \n# b\\ \nc\n'],
  ["the file's line ends stay", 'actions', '{ }\r\na\nb\r', '{}\r\na\r\nb\r\n'],
  [
    'a continued job keeps its blanks',
    'filters',
    'FILTER:f    Does  it.\n  s/a \\\n   b/c/  \nFILTER: g\n',
    'FILTER: f Does  it.\ns/a \\\n   b/c/\n\nFILTER: g\n',
  ],
  ['a config', 'config', '  toggle \t 1 # on\nforward   /   .\n', 'toggle 1  # on\nforward /   .\n'],
  ['a trust file', 'trust', ' ~a.example \n\n\n+b.example', '~a.example\n\n+b.example\n'],
  ['an empty file', 'actions', '\n\n', ''],
];

for (const [title, kind, before, after] of CASES) {
  test(`fmt: ${title}`, () => {
    assert.equal(formatted(kind, before), after);
    assert.equal(formatted(kind, after), after);
  });
}
