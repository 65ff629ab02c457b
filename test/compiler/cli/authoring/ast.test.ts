import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertFitsAstSchema } from '../../../support/ast-schema.ts';
import { privetIn } from '../../../support/cli.ts';

const FILES: [name: string, text: string, kind: string][] = [
  ['user.action', '{{alias}}\nx = -block\n{x +filter{a}}  # é\n.a.example:80/b(c|d)\nTAG:^x\n', 'ActionsFile'],
  ['user.filter', 'FILTER: f Does it.\ns/(a)[b-c]+/$1\\n/gi\n', 'FilterFile'],
  ['any-name.xyz', 'listen-address 127.0.0.1:8118\nforward .a.example .\n', 'ConfigFile'],
  ['trust', '~a.example\n+b.example\n', 'TrustFile'],
  ['hosts', '0.0.0.0 a.example\n', 'ListFile'],
  ['domains.txt', 'a.example\nb.example\n', 'ListFile'],
  ['adblock.txt', '[Adblock Plus 2.0]\n||a.example^$script\n@@/b/\nc.example##.ad\n', 'ListFile'],
];

for (const [name, text, kind] of FILES) {
  test(`${name} is a ${kind}, and its JSON fits the schema`, () => {
    const { status, stdout } = privetIn({ [name]: text }).run('ast', name, '--json');
    const tree = JSON.parse(stdout);
    assert.deepEqual([status, tree.kind], [0, kind]);
    assertFitsAstSchema(tree);
  });
}

test('the schema refuses a tree with a stray, a missing or a mistyped field', () => {
  const tree = JSON.parse(privetIn({ trust: '~a.example\n' }).run('ast', 'trust', '--json').stdout);
  for (const change of [{ extra: 1 }, { lines: undefined }, { start: '0' }, { lines: [tree] }]) {
    assert.throws(() => assertFitsAstSchema({ ...tree, ...change }));
  }
});

test('the indented form gives each node its range', () => {
  assert.equal(
    privetIn({ 'a.action': '{+block{Café}}\n.a.example  # why\n' }).run('ast', 'a.action').stdout,
    `ActionsFile 1:1-3:1
  Section 1:1-2:11
    SectionHeader 1:1-1:16
      ActionUse 1:2-1:15
        Word 1:2-1:8 text="+block"
        Word 1:9-1:14 text="Café"
    UrlPattern 2:1-2:11 text=".a.example"
      HostGlob 2:1-2:11 text=".a.example" name="a.example" openStart
  Comment 2:13-2:18 text=" why"
`,
  );
});

test('a faulty file gets its tree too, with the bad line as a node', () => {
  const { status, stdout, stderr } = privetIn({ 'a.action': '{+block{x}\n/ads\n' }).run('ast', 'a.action', '--json');
  const tree = JSON.parse(stdout);
  assertFitsAstSchema(tree);
  assert.deepEqual([status, tree.blocks[0].header.kind], [1, 'BadLine']);
  assert.match(stderr, /^a\.action:1:\d+: error/);
});
