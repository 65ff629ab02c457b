import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseActions, visit } from '../../grammar/index.ts';

const { ast } = parseActions('{+block{x}}  # why\na.example/b\n{-block}\nc.example\n');

test('each callback gets its own kind of node, typed, with the parents', () => {
  const seen: string[] = [];
  visit(ast, {
    HostGlob: ({ name }, parents) => seen.push(`${name} in ${parents.map(({ kind }) => kind).join(' ')}`),
    // @ts-expect-error A comment has no name.
    Comment: ({ text, name }) => seen.push(name ?? text),
  });
  assert.deepEqual(seen, [
    'a.example in ActionsFile Section UrlPattern',
    'c.example in ActionsFile Section UrlPattern',
    ' why',
  ]);
});

test('false skips the children, and every node entered is left', () => {
  const events: string[] = [];
  visit(ast.blocks[1], {
    enter: ({ kind }) => events.push(kind),
    SectionHeader: () => false,
    leave: ({ kind }) => events.push(`/${kind}`),
  });
  assert.equal(
    events.join(' '),
    'Section SectionHeader /SectionHeader UrlPattern HostGlob /HostGlob /UrlPattern /Section',
  );
});
