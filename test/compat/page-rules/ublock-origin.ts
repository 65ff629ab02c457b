// Runs the cases for operators and scriptlets in Firefox with the real uBlock Origin, and prints where it differs from
// what the tests expect of Privet. It needs Debian's firefox-esr and webext-ublock-origin-firefox.
import { isDeepStrictEqual } from 'node:util';
import puppeteer from 'puppeteer-core';
import { startSites } from '../../support/page-sites.ts';
import { closeAll } from '../../support/servers.ts';
import { tempFolder } from '../../support/temp-folder.ts';
import { layOut, observed, siteOf } from './harness.ts';
import { HIDING_CASES } from './hiding-cases.ts';
import { SCRIPTLET_CASES } from './scriptlet-cases.ts';

const ID = 'uBlock0@raymondhill.net';
const EXTENSION =
  process.env.UBLOCK_ORIGIN ?? `/usr/share/mozilla/extensions/{ec8030f7-c20a-464f-9b0e-13a3a9e97384}/${ID}`;

const cases = Object.entries({ ...HIDING_CASES, ...SCRIPTLET_CASES });
const { list, handler } = layOut(cases.map(([, each]) => each));
const { port } = await startSites(handler);
const data = { toOverwrite: { filters: list.split('\n'), filterLists: ['user-filters'] } };
const home = tempFolder({
  [`.mozilla/managed-storage/${ID}.json`]: JSON.stringify({ name: ID, description: '', type: 'storage', data }),
});
const proxyFor = (kind: string) => ({ [`network.proxy.${kind}`]: '127.0.0.1', [`network.proxy.${kind}_port`]: port });
const browser = await puppeteer.launch({
  browser: 'firefox',
  executablePath: process.env.FIREFOX ?? '/usr/bin/firefox-esr',
  env: { ...process.env, HOME: home },
  extraPrefsFirefox: {
    'network.proxy.type': 1,
    ...proxyFor('http'),
    ...proxyFor('ssl'),
    'network.proxy.failover_direct': false,
  },
});
try {
  await browser.installExtension(EXTENSION);
  const tab = await browser.newPage();
  const run = async (index: number) => {
    // On a first load its scriptlets can come late.
    for (let loads = 0; loads < 2; loads++) await tab.goto(`http://${siteOf(index)}/`);
    return observed(tab, cases[index][1], 80);
  };
  // It takes a while to read its rules.
  for (let tries = 0; tries < 10 && (await run(0)) === ''; tries++);
  let same = 0;
  for (const [index, [name, { expected }]] of cases.entries()) {
    const seen = await run(index);
    if (isDeepStrictEqual(seen, expected)) same++;
    else console.log(`${name}\n  Privet:        ${JSON.stringify(expected)}\n  uBlock Origin: ${JSON.stringify(seen)}`);
  }
  console.log(`${same} of ${cases.length} cases agree`);
} finally {
  await browser.close();
  await closeAll();
}
