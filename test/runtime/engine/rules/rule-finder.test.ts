import assert from 'node:assert/strict';
import { test } from 'node:test';
import { requestOf } from '../../../support/list-requests.ts';
import { rulesetOf } from '../../../support/rules.ts';

async function blockerOf(...rules: string[]) {
  const ruleset = await rulesetOf({ list: `[Adblock]\n${rules.join('\n')}\n` });
  return (page: string) =>
    ruleset.actionsFor(...requestOf(`http://ads.test/ dest:script page:${page}`)).on.block !== undefined;
}

test("a page's exceptions hold for that page and that ruleset alone, in any order of requests", async () => {
  const one = await blockerOf('||ads.test^', '@@||a.test^$document');
  const other = await blockerOf('||ads.test^', '@@||b.test^$document');
  const pages = ['a.test', 'a.test', 'b.test', 'b.test', 'a.test', 'c.test'];
  assert.deepEqual(
    pages.map((page) => [one(page), other(page)]),
    pages.map((page) => [page !== 'a.test', page !== 'b.test']),
  );
});
