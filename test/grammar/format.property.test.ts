import { test } from 'node:test';
import fc from 'fast-check';
import { assertFormatsSafely, parsed } from '../support/formatting.ts';
import { joined, oneOf, sequence } from '../support/generated-rules.ts';
import { propertyOptions } from '../support/property.ts';

const gap = oneOf('', ' ', ' ', '\t ', ' \\\n', '\\\n  ', ' # c \\\n ', '#\\\\\n', ' \\\n# d \\\r\n');
const lineEnd = oneOf(
  '\n',
  '\n',
  '\n\n\n',
  ' \n',
  '\r\n',
  '\r',
  '\0',
  ' # e\n',
  '#f \\ \n',
  '\n #g\n',
  '\\\n\n',
  '\n#h\\\n',
  ' # i \\\n\n',
);
const spaced = (...parts: fc.Arbitrary<string>[]) => sequence(gap, ...parts.flatMap((part) => [part, gap]), lineEnd);
const action = oneOf(
  '-block',
  'x',
  'x\\',
  '+block{a b}',
  '+block{\\#\\}}',
  '+block{a \\\n b # c \\\n}',
  `+block{${'y'.repeat(60)}}`,
);
const actions = joined(sequence(action, gap), '', 1, 4);
const pattern = spaced(oneOf('a.example', '/a\\#b', '\\#a', 'a\\', 'a b', '\xa0', 'TAG: a'), oneOf('', '', 'x'));
const lines = (line: fc.Arbitrary<string>) => joined(line, '', 0, 3);

const FILES = {
  actions: sequence(
    fc.oneof(
      oneOf(''),
      sequence(spaced(oneOf('{{'), oneOf('Alias'), oneOf('}}')), lines(spaced(oneOf('x', '\\#'), oneOf('='), actions))),
    ),
    lines(sequence(spaced(oneOf('{'), fc.oneof(oneOf(''), actions), oneOf('}')), lines(pattern))),
  ),
  filters: lines(
    sequence(
      spaced(
        oneOf('FILTER:', 'SERVER-HEADER-TAGGER:'),
        oneOf('f', '', '\\#', 'f\\'),
        oneOf('', 'Does  it.', '\\#1', 'a\\'),
      ),
      lines(spaced(oneOf('s/a', 's\\#a\\#\\#', 'prose'), oneOf('/b/g', '', '\\'))),
    ),
  ),
  config: lines(spaced(oneOf('toggle', 'forward', 'hostname', 'a\\'), oneOf('1', '/ .', '\\#a', ''), oneOf('', '\\'))),
  trust: lines(spaced(oneOf('~', '+', ''), oneOf('a.example', '/a\\'))),
};

for (const [kind, file] of Object.entries(FILES)) {
  test(`fmt keeps the tree and the comments of any ${kind} file, and is stable`, () => {
    const property = fc.property(file, (text) => {
      fc.pre(parsed(kind, text).diagnostics.every(({ severity }) => severity !== 'error'));
      assertFormatsSafely(kind, text);
    });
    fc.assert(property, propertyOptions(500));
  });
}
