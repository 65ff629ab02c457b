import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { emitBundle } from '../../../compiler/emit/emit-bundle.ts';
import { type FileKind, parseAs, parseCompactly } from '../../../compiler/load/parse-input.ts';
import { buildModel } from '../../../compiler/model/build-model.ts';
import { lint } from '../../../compiler/tools/lint/lint.ts';
import { SourceText } from '../../../grammar/source/source-text.ts';
import { fieldsOf } from '../../../grammar/tree/fields.ts';
import { visit } from '../../../grammar/tree/visit.ts';
import { joined, oneOf, sequence, urlPattern } from '../../support/generated-rules.ts';
import { propertyOptions } from '../../support/property.ts';

const name = joined(
  oneOf('ads', 'a', 'test', 'test', 'Up', '0', '127', '1-2', '_x', '-', 'js', 'localhost', ''),
  '.',
  1,
  4,
);
const lineEnd = oneOf('', '', '', '', '', '', ' ', '\r', ' # why', '#x', ' \\', '\u200b');
const pathPiece = oneOf(
  'ad',
  'X',
  '/',
  '/',
  '.*',
  '.*',
  '(.*/)?',
  '\\.',
  '\\?',
  '\\$',
  '\\E',
  '*',
  '?',
  ' ',
  '^',
  'é',
  '}',
);
const pattern = sequence(oneOf('', '.'), name, oneOf('', '/', '/', '/(.*/)?'), joined(pathPiece, '', 0, 3));
const listLine = fc.oneof(
  name,
  name,
  sequence(oneOf('0.0.0.0 ', '127.0.0.1 ', '0.0.0.0  ', '10.0.0.1 '), name),
  sequence(oneOf('||', '||', '@@||', '|'), name, oneOf('^', '^', '^', '', '^$badfilter')),
);
const fileOf = (head: fc.Arbitrary<string>, line: fc.Arbitrary<string>) =>
  sequence(head, joined(sequence(line, lineEnd), '\n', 10, 40));

const FILES: Partial<Record<FileKind, fc.Arbitrary<string>>> = {
  actions: fileOf(oneOf('{+block{No.}}\n'), fc.oneof(pattern, pattern, urlPattern, oneOf('{-block}'))),
  list: fileOf(
    oneOf('', '', '[Adblock]\n', '! Title: DNS\n', 'x.test\n'.repeat(40), 'address=/x.test/\n'.repeat(40)),
    listLine,
  ),
};

async function resultsOf(parsed: ReturnType<typeof parseAs>, allows: true | undefined) {
  const nodes: unknown[] = [];
  let compact = parsed.plainNames?.length ?? 0;
  visit(parsed.ast, {
    // The tree of a list lacks its plain names.
    ListFile: () => false,
    enter(node) {
      const values = fieldsOf(node.kind).map(([key, field]) => ('kinds' in field ? key : Reflect.get(node, key)));
      nodes.push([node.kind, node.start, node.end, values]);
      if (!Object.hasOwn(node, 'kind')) compact++;
    },
  });
  const diagnostics = [...parsed.diagnostics];
  const files = [{ ...parsed, path: 'a', name: 'a', allows }];
  const model = buildModel({ files, paths: [], subscriptions: [], diagnostics: [] }, diagnostics);
  return {
    compact,
    nodes,
    diagnostics: [...diagnostics, ...lint(model, { notes: true })],
    bundle: await emitBundle(model),
  };
}

for (const [kind, texts] of Object.entries(FILES) as [FileKind, fc.Arbitrary<string>][]) {
  test(`compact nodes read like full ones, and give the same diagnostics and bundle: ${kind}`, async () => {
    let compactNodes = 0;
    const holds = async (text: string, allows: true | undefined) => {
      const source = new SourceText(text);
      const actual = await resultsOf(parseCompactly(kind, source), allows);
      assert.deepEqual({ ...actual, compact: 0 }, await resultsOf(parseAs(kind, source), allows));
      compactNodes += actual.compact;
    };
    const allows = fc.constantFrom(undefined, undefined, kind === 'list' || undefined);
    await fc.assert(fc.asyncProperty(texts, allows, holds), propertyOptions(150));
    assert.ok(compactNodes > 200, `only ${compactNodes} nodes were compact`);
  });
}
