// The authoring commands on Debian's stock files and on public rule files.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { compile } from '../../compiler/index.ts';
import { parseInput } from '../../compiler/load/parse-input.ts';
import { diffBundles } from '../../compiler/tools/diff/diff-bundles.ts';
import { formatDifference } from '../../compiler/tools/diff/markdown.ts';
import { formatTreeAsJson } from '../../compiler/tools/report/syntax-tree.ts';
import { openBundle } from '../../runtime/engine/bundle/open-bundle.ts';
import { assertFitsAstSchema } from '../support/ast-schema.ts';
import { privetIn, runPrivet } from '../support/cli.ts';
import { corpusPath, corpusUrls, PRIVOXY_DIR, STOCK_FILES } from '../support/corpus.ts';
import { assertFormatsSafely } from '../support/formatting.ts';

const stock = (name: string) => path.join(PRIVOXY_DIR, name);
const USERS_FILES = fs
  .readdirSync(corpusPath('users'), { recursive: true, encoding: 'utf8' })
  .filter((name) => /\.(?:action|filter)$/.test(name))
  .map((name) => corpusPath(`users/${name}`));
const RULE_FILES = [...STOCK_FILES, ...['regression-tests.action', 'config', 'trust'].map(stock), ...USERS_FILES];
const titleOf = (file: string) => file.split(path.sep).slice(-2).join('/');

test("the tests in the stock files pass, and so do Privoxy's regression tests", () => {
  for (const inputs of [[PRIVOXY_DIR], [...STOCK_FILES, stock('regression-tests.action')]]) {
    const { status, stdout } = runPrivet(['test', ...inputs]);
    assert.equal(status, 0, stdout);
    assert.match(stdout, /tests: \d{3} passed, 0 failed/);
  }
});

test('they fail when a stock rule is broken, and name the rule that broke it', () => {
  const rules = fs.readFileSync(stock('default.action'), 'latin1');
  const testWith = (text: string) =>
    privetIn({ 'default.action': Buffer.from(text, 'latin1') }).run('test', STOCK_FILES[0], 'default.action');
  assert.equal(testWith(rules).status, 0);

  const mistyped = testWith(rules.replace(/^(# Blocked URL = .*\n)(?=[^#\s])/gm, '$1mistyped'));
  assert.equal(mistyped.status, 1);
  assert.match(mistyped.stdout, /^default\.action:\d+:1: failed: Blocked URL = .*\n {2}no rule blocks it$/m);

  const overruled = testWith(`${rules}\n{-block}\n.com\n`);
  assert.equal(overruled.status, 1);
  assert.match(overruled.stdout, /it is let through\n {2}default\.action:\d+: \{-block\} \.com$/m);
});

async function sideOf(file: string) {
  const { bundle } = await compile([file], { confdir: PRIVOXY_DIR });
  return bundle && { bundle, ruleset: openBundle(bundle) };
}

for (const file of RULE_FILES) {
  test(`fmt changes no decision and loses no comment in ${titleOf(file)}`, async () => {
    const name = path.basename(file);
    const { run, read, folder } = privetIn({ [name]: fs.readFileSync(file) });
    const { kind, source, diagnostics } = await parseInput(file);
    const { status } = run('fmt', name);
    if (diagnostics.some(({ severity }) => severity === 'error')) {
      assert.equal(status, 1);
      assert.ok(read(name).equals(fs.readFileSync(file)));
      return;
    }
    const copy = path.join(folder, name);
    assert.ok((await parseInput(copy)).source.text === assertFormatsSafely(kind, source.text));

    const [before, after] = [await sideOf(file), await sideOf(copy)];
    if (!before || !after) return assert.equal(before, after);
    assert.match(
      formatDifference(
        diffBundles(
          before,
          after,
          corpusUrls().map((url) => ({ url })),
        ),
      ),
      /^No rule.*\n\n### URLs: 0 of \d+,\d+ URLs/,
    );
  });
}

for (const file of [...RULE_FILES, corpusPath('lists/easylist.txt'), corpusPath('lists/easyprivacy.txt')]) {
  test(`the tree of ${titleOf(file)} fits the schema`, async () => {
    assertFitsAstSchema(JSON.parse([...formatTreeAsJson((await parseInput(file)).ast)].join('')));
  });
}
