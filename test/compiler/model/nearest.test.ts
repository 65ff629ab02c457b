import assert from 'node:assert/strict';
import { test } from 'node:test';
import { nearest } from '../../../compiler/model/nearest.ts';
import { ACTION_NAMES } from '../../../runtime/engine/actions/table.ts';

for (const [slip, meant] of [
  ['blok', 'block'],
  ['BLOCK', 'block'],
  ['fitler', 'filter'],
  ['handle-as-img', 'handle-as-image'],
  ['user-agent', 'hide-user-agent'],
  ['drop-header', 'add-header'],
  ['x', undefined],
  ['teleport', undefined],
] as const) {
  test(`the action nearest to ${slip} is ${meant ?? 'none'}`, () => assert.equal(nearest(slip, ACTION_NAMES), meant));
}

test('a very long name finds nothing', () => assert.equal(nearest('a'.repeat(1_000_000), ACTION_NAMES), undefined));
