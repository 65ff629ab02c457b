import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { FILTER_KINDS } from '../../grammar/filters/ast.ts';
import { visit } from '../../grammar/index.ts';
import { propertyOptions } from '../support/property.ts';
import { compileFilterText } from '../support/regex.ts';
import { anyBytes, jobSoup, regexSoup, words } from '../support/regex-cases.ts';

const header = fc
  .tuple(fc.constantFrom(...FILTER_KINDS), anyBytes)
  .map(([kind, rest]) => `${kind.toUpperCase()}:${rest}`);
const dynamicJob = fc
  .tuple(regexSoup, words(String.raw`$host \$url $ [$path]`), regexSoup, words('D TD xD'))
  .map(([before, variable, after, options]) => `s~${before}${variable}${after}~${variable}~${options}`);
const line = fc.oneof(header, jobSoup, dynamicJob, regexSoup, anyBytes, words('s s/ s// s/// s\\ \\ Filter:'));

test('any filter file compiles, each of its nodes lies within it, and each dropped line is reported', () => {
  const property = fc.property(fc.array(line, { maxLength: 6 }), (lines) => {
    const text = `FILTER: first\n${lines.join('\n')}`;
    const { ast, diagnostics } = compileFilterText(text);
    let dropped = 0;
    visit(ast, {
      enter({ kind, start, end }) {
        assert.ok(start >= 0 && start <= end && end <= text.length, `${kind} at ${start}-${end}`);
        if (kind === 'BadLine') dropped++;
      },
    });
    const aboutKeptLine = /so the job is dropped$|has no command$|^PCRE2, and so Privoxy 4.2, refuses/;
    assert.equal(diagnostics.filter(({ message }) => !aboutKeptLine.test(message)).length, dropped);
  });
  fc.assert(property, propertyOptions(1000));
});
