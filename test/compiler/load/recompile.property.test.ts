import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { compileProject } from '../../../compiler/compile.ts';
import { ParseCache } from '../../../compiler/load/parse-cache.ts';
import { propertyOptions } from '../../support/property.ts';

const LIST_LINES = [
  '||a.test^',
  '||a.test^$badfilter',
  '@@||a.test^',
  '/^ad[0-9]/',
  'b.test',
  'a.test##.ad',
  '||c.test^$nope',
  '||d.example/x$domain=a.test|b.test',
  '||d.example/x$domain=a.test,badfilter',
  '##.banner',
  '0.0.0.0 e.other',
  '! Title: DNS filter',
  '! Title: Allowlist',
  '!#include part.txt',
];
const ACTION_LINES = [
  '{+block{No.}}',
  '{-block}',
  '{+filter{f}}',
  '{+redirect{s@a@b@}}',
  '.a.test/x',
  '*.b.test',
  '/(',
  'TAG:^x',
  'NO-REQUEST-TAG:^y',
  '.f.example',
  'http://a.test',
];
const LINES = {
  config: [
    'blocklist a.txt',
    'allowlist a.txt',
    'blocklist b.txt',
    'actionsfile a.action',
    'actionsfile b.action',
    'filterfile a.filter',
  ],
  'a.txt': LIST_LINES,
  'b.txt': LIST_LINES,
  'part.txt': LIST_LINES,
  'a.action': ACTION_LINES,
  'b.action': ACTION_LINES,
  'a.filter': ['FILTER: f', 'FILTER: g', 's/a/b/'],
};
const START = {
  config: LINES.config.join('\n'),
  'a.txt': 'z.test',
  'b.txt': 'z.test',
  'part.txt': '',
  'a.action': '{}',
  'b.action': '{}',
  'a.filter': 'FILTER: f',
};
const reading = (files: Record<string, string>) => ({
  read: async (file: string) => Buffer.from(files[file]),
  list: async () => undefined,
});

const edit = fc.constantFrom(...Object.keys(LINES)).chain((name) =>
  fc.array(fc.constantFrom(...LINES[name]), { minLength: 1, maxLength: 5 }).map((lines) => ({
    [name]: [...(/action|filter/.test(name) ? [START[name]] : []), ...lines].join('\n'),
  })),
);

test('after any edits, a compile with a cache gives the bytes and diagnostics of one without', async () => {
  const holds = async (edits: Record<string, string>[]) => {
    const [files, cache] = [{ ...START }, new ParseCache()];
    for (const change of edits) {
      const reader = reading(Object.assign(files, change));
      const cached = await compileProject(['config'], { reader, cache });
      const fresh = await compileProject(['config'], { reader });
      assert.deepEqual([cached.bundle, cached.diagnostics], [fresh.bundle, fresh.diagnostics]);
    }
  };
  await fc.assert(fc.asyncProperty(fc.array(edit, { minLength: 4, maxLength: 10 }), holds), propertyOptions(40));
});

test('a list keeps its rules when another changes, unless that cancels one of them', async () => {
  const files = { ...START, config: 'blocklist a.txt\nblocklist b.txt', 'a.txt': '||a.test^\n||b.test^' };
  const cache = new ParseCache();
  const rulesBeside = async (other: string) => {
    const { model } = await compileProject(['config'], { reader: reading({ ...files, 'b.txt': other }), cache });
    return model.sections[0].rules;
  };
  const first = await rulesBeside('||c.test^');
  assert.equal(await rulesBeside('||d.test^\n||e.test^$badfilter'), first);
  const fewer = await rulesBeside('||a.test^$badfilter');
  assert.deepEqual(
    [...fewer].map(({ node }) => node.start),
    [10],
  );
  assert.equal(await rulesBeside('||a.test^$badfilter\n||f.test^'), fewer);
});

test('the rules of an unchanged file are not compiled again', async () => {
  const files = {
    ...START,
    config: 'blocklist a.txt\nactionsfile a.action\nactionsfile b.action',
    'a.action': '{}\n/x',
    'b.action': '{}\n/y',
  };
  const cache = new ParseCache();
  const before = await compileProject(['config'], { reader: reading(files), cache });
  const after = await compileProject(['config'], { reader: reading({ ...files, 'b.action': '{}\n/z' }), cache });
  const isReused = ({ rules }, index: number) => rules === before.model.sections[index].rules;
  assert.deepEqual(after.model.sections.map(isReused), [true, true, false]);
});
