import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { emitBundle } from '../../compiler/emit/emit-bundle.ts';
import { diffBundles } from '../../compiler/tools/diff/diff-bundles.ts';
import { formatDifference } from '../../compiler/tools/diff/markdown.ts';
import { applyFixes } from '../../compiler/tools/lint/apply-fixes.ts';
import { lint, withoutSuppressed } from '../../compiler/tools/lint/lint.ts';
import { formatSarif } from '../../compiler/tools/report/sarif.ts';
import { formatTree, formatTreeAsJson } from '../../compiler/tools/report/syntax-tree.ts';
import { formatDiagnostics } from '../../compiler/tools/report/text.ts';
import { formatJunit } from '../../compiler/tools/rule-tests/junit.ts';
import { runTests } from '../../compiler/tools/rule-tests/run-tests.ts';
import { KEYS } from '../../compiler/tools/rule-tests/statements.ts';
import type { Diagnostic } from '../../grammar/source/diagnostic.ts';
import { openBundle } from '../../runtime/engine/bundle/open-bundle.ts';
import { assertFitsAstSchema } from '../support/ast-schema.ts';
import { joined, oneOf, sequence } from '../support/generated-rules.ts';
import { modelOf } from '../support/linear-matcher.ts';
import { propertyOptions } from '../support/property.ts';

const PIECES = String.raw`a.test http:// || ^ $ / \. \1 \# # ( ) [ ] * ? = : | é { } < > +block s/ $1 $host D TAG: Cookie:`;
const piece = fc.oneof(
  { weight: 15, arbitrary: oneOf(...PIECES.split(' '), ' ', '\\\n', '\0', '\r') },
  fc.string({ unit: 'binary', maxLength: 1 }),
);
const noise = joined(piece, '', 0, 6);
const comment = sequence(
  oneOf(...KEYS.map((key) => `# ${key} = `), '# Level 7 needs = config line ', '# privet-disable-line '),
  noise,
);
const fileOf = (first: string, ...lines: fc.Arbitrary<string>[]) =>
  sequence(oneOf(first), joined(fc.oneof(noise, comment, ...lines), '\n', 0, 6));

const FILES = {
  actions: fileOf('{+block{x}}\n', oneOf('{-block}', '{+redirect{s@a@b@}}', '/', '# Expect Header = REMOVAL')),
  filters: fileOf(
    'FILTER: f\n',
    oneOf('CLIENT-HEADER-TAGGER: f', '# Filter Input = a\n# Expect Output = b'),
    sequence(oneOf('s@', 's@(a)'), noise, oneOf('@'), noise, oneOf('@', '@g', '@D')),
  ),
  config: fileOf('', sequence(oneOf('forward ', 'toggle ', 'listen-address '), noise, oneOf('', ' .'))),
  trust: fileOf('~'),
  list: fileOf('[Adblock]\n'),
};

const errorsIn = (diagnostics: Diagnostic[]) => diagnostics.filter(({ severity }) => severity === 'error').length;

for (const [kind, file] of Object.entries(FILES)) {
  test(`any ${kind} text can be shown, checked, fixed, tested and compared`, async () => {
    const property = fc.asyncProperty(file, async (text) => {
      const { model, diagnostics } = modelOf([[kind, text]]);
      const [{ source, ast }] = model.project.files;
      assertFitsAstSchema(JSON.parse([...formatTreeAsJson(ast)].join('')));

      const found = withoutSuppressed(model.project, [...diagnostics, ...lint(model, { notes: true })]);
      assert.equal(
        JSON.parse([...formatSarif(found, { version: '1', kinds: [] })].join('')).runs[0].results.length,
        found.length,
      );
      const fixed = Buffer.from(applyFixes(source.text, found).text, 'latin1');
      assert.ok(errorsIn(modelOf([[kind, fixed]]).diagnostics) <= errorsIn(found), 'a fix made an error');
      let shown = [...formatTree(ast, source)].join('') + formatDiagnostics(found, { color: false });

      if (errorsIn(found) === 0) {
        const bundle = await emitBundle(model);
        const side = { bundle, ruleset: openBundle(bundle) };
        assert.match(formatDifference(diffBundles(side, side)), /^No rule/);
        if (kind === 'actions' || kind === 'filters')
          shown += formatJunit(await runTests([{ source, ast }], side.ruleset));
      }
      assert.doesNotMatch(shown, /[^\P{Cc}\n]/u);
    });
    await fc.assert(property, propertyOptions(200));
  });
}
