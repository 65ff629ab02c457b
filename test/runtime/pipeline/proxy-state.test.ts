import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  MAX_LEARNT_TRUST,
  MAX_TAGGED_CLIENTS,
  ProxyState,
  type StateChange,
} from '../../../runtime/pipeline/exchange/proxy-state.ts';

const CHANGES: StateChange[] = [
  { kind: 'toggle', enabled: false },
  { kind: 'tag-on', client: '::1', tag: 'a', until: 5 },
  { kind: 'tag-on', client: '::1', tag: 'b' },
  { kind: 'tag-on', client: '::1', tag: 'c' },
  { kind: 'tag-off', client: '::1', tag: 'c' },
  { kind: 'trust', site: 'a.test', referrer: 'http://b.test/' },
];

const viewOf = (state: ProxyState) => [
  state.enabled,
  state.tagsOf('::1', 4).map(({ tag }) => tag),
  state.tagsOf('::1', 5).map(({ tag }) => tag),
  state.trusts('a.test'),
];

test('relayed changes and a snapshot both give another process the same state', () => {
  const [first, follower, latecomer] = [new ProxyState(), new ProxyState(), new ProxyState()];
  follower.onChange(() => assert.fail('a relayed change must not be relayed again'));
  first.onChange((change) => follower.apply(change));
  for (const change of CHANGES) first.change(change);
  for (const change of JSON.parse(JSON.stringify(first.snapshot()))) latecomer.apply(change);
  for (const state of [first, follower, latecomer]) assert.deepEqual(viewOf(state), [false, ['a', 'b'], ['b'], true]);
});

test('past its bounds the oldest entries go', () => {
  const state = new ProxyState();
  for (let site = 0; site <= MAX_LEARNT_TRUST; site++) state.apply({ kind: 'trust', site: `${site}`, referrer: '' });
  for (let client = 0; client <= MAX_TAGGED_CLIENTS; client++)
    state.apply({ kind: 'tag-on', client: `${client}`, tag: 'a' });
  assert.deepEqual([state.trusts('0'), state.trusts('1')], [false, true]);
  assert.deepEqual([state.tagsOf('0', 0).length, state.tagsOf('1', 0).length], [0, 1]);
});
