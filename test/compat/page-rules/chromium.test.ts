// Every operator, scriptlet and stand-in, as Chromium shows it behind the proxy.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { SCRIPTLETS } from '../../../compiler/model/page-rules/scriptlets.ts';
import { OPERATORS } from '../../../grammar/lists/page-rules/ast.ts';
import { startPageProxy } from '../../support/page-sites.ts';
import { closeAll } from '../../support/servers.ts';
import { DELIVERY_CASES, SECURE_CASES } from './delivery-cases.ts';
import { launchChromium, layOut, observed, type PageCases, siteOf } from './harness.ts';
import { HIDING_CASES } from './hiding-cases.ts';
import { SCRIPTLET_CASES } from './scriptlet-cases.ts';

const over = (scheme: string, cases: PageCases) =>
  Object.entries(cases).map(([name, each]) => ({ scheme, name, ...each }));
const cases = [
  ...over('http', { ...HIDING_CASES, ...SCRIPTLET_CASES, ...DELIVERY_CASES }),
  ...over('https', { ...DELIVERY_CASES, ...SECURE_CASES }),
];

const { list, handler } = layOut(cases);
const proxy = await startPageProxy(handler, list);
const tab = await (await launchChromium(proxy.port, proxy.authority.certificate)).newPage();
after(closeAll);

for (const [index, each] of cases.entries()) {
  test(`${each.scheme}: ${each.name}`, async () => {
    await tab.goto(`${each.scheme}://${siteOf(index)}/`);
    if (each.reload) await tab.reload();
    assert.deepEqual(await observed(tab, each), each.expected);
  });
}

test('the cases use every operator and every scriptlet', () => {
  const isCalled = (name: string) => [',', ')', '.js'].some((next) => list.includes(`+js(${name}${next}`));
  const scriptlets = Object.entries(SCRIPTLETS).filter(([name, aliases]) => ![name, ...aliases].some(isCalled));
  assert.deepEqual([scriptlets, OPERATORS.filter((name) => !list.includes(`:${name}(`))], [[], []]);
});
