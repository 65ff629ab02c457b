// Real Chromium through `privet run`, to servers on loopback. With SCREENSHOTS=FOLDER it also saves pictures of the pages.
import assert from 'node:assert/strict';
import type http from 'node:http';
import https from 'node:https';
import path from 'node:path';
import { after, before, test } from 'node:test';
import { chromium, type Page } from 'playwright-core';
import { createAuthority } from '../../runtime/transport/tls/authority.ts';
import { CHROMIUM, trustFlag } from '../support/chromium.ts';
import { ANY_PORT, startRun } from '../support/device.ts';
import { closeAll, closeLater, startHttpOrigin, startServer } from '../support/servers.ts';
import { tempFolder } from '../support/temp-folder.ts';

const ACTIONS = `{+filter{greeting} +hide-referrer{conditional-block} +set-image-blocker{pattern}}
/

{+block{Advertising network.}}
.ads.example

{+block{Banner.} +handle-as-image}
/.*banner\\.png

{+https-inspection +ignore-certificate-errors}
127.0.0.1

{-block}
CLIENT-TAG:^no-blocks$
`;

const requested: string[] = [];
const site: http.RequestListener = (request, response) => {
  requested.push(request.url ?? '');
  response.setHeader('Content-Type', 'text/html').end('<h1>Hello, advert</h1><img src="/banner.png">');
};

let page: Page;
let secureSite: string;

before(async () => {
  const [authority, stranger] = await Promise.all([createAuthority(), createAuthority()]);
  const plain = await startHttpOrigin(site);
  secureSite = (await startServer(https.createServer({ cert: stranger.certificate, key: stranger.key }, site)))
    .authority;
  const folder = tempFolder({
    config: [
      'actionsfile user.action',
      'filterfile user.filter',
      `forward / ${plain.authority}`,
      `forward ${secureSite} .`,
      'keep-alive-timeout 5',
      'enable-remote-toggle 1',
      'client-specific-tag no-blocks Lets blocked sites through.',
    ].join('\n'),
    'user.action': ACTIONS,
    'user.filter': 'FILTER: greeting\ns/advert/reader/',
    'ca/cacert.crt': authority.certificate,
    'ca/cakey.pem': authority.key,
  });
  const flags = [...ANY_PORT, '--ca-directory', path.join(folder, 'ca')];
  const proxy = await startRun([path.join(folder, 'config'), ...flags]);

  const browser = await chromium.launch({
    executablePath: CHROMIUM,
    proxy: { server: `127.0.0.1:${proxy.port}`, bypass: '<-loopback>' },
    // Trusts the proxy's authority and no other, so an https page can only have come through inspection.
    args: [trustFlag(authority.certificate)],
  });
  closeLater(() => browser.close());
  page = await browser.newPage({ viewport: { width: 960, height: 420 } });
});

after(closeAll);

const heading = () => page.textContent('h1');

async function screenshot(name: string) {
  if (!process.env.SCREENSHOTS) return;
  for (const colorScheme of ['dark', 'light'] as const) {
    await page.emulateMedia({ colorScheme });
    await page.screenshot({ path: path.join(process.env.SCREENSHOTS, `${name}-${colorScheme}.png`), fullPage: true });
  }
}

test('an http and an inspected https page load filtered, with their banner blocked', async () => {
  for (const url of ['http://news.example/', `https://${secureSite}/`]) {
    await page.goto(url);
    assert.equal(await heading(), 'Hello, reader');
    assert.equal(await page.$eval('img', (image) => image.naturalWidth), 4);
  }
  assert(!requested.some((url) => url.includes('banner')));
});

test("the block page's links explain the block, and force the request", async () => {
  const url = 'http://www.ads.example/offer?id=7';
  assert.equal((await page.goto(url))?.status(), 403);
  assert.match((await page.textContent('main')) ?? '', /Advertising network\.user\.action, line 5/);
  await screenshot('block-page');
  await page.click('text=See why');
  assert.equal(await page.inputValue('input'), url);
  await page.goto(url);
  assert(!requested.includes(url));
  await page.click('text=Go there anyway');
  assert.equal(await heading(), 'Hello, reader');
  assert(requested.includes(url));
});

test('the form that looks up a URL answers', async () => {
  await page.goto('http://p.p/');
  await screenshot('front-page');
  await page.fill('input', 'www.ads.example/top/banner.png');
  await page.click('button');
  await page.waitForURL(/show-url-info/);
  assert.deepEqual(await page.locator('td.place').allTextContents(), [
    'user.action:2',
    'user.action:5',
    'user.action:8',
  ]);
  assert.match(await page.innerText('.lines'), /^\+block\{Banner\.\}/);
  await screenshot('show-url-info');
});

for (const [name, off, on] of [
  ['toggle', 'Switch them off', 'Switch them on'],
  ['client-tags', 'Switch on', 'Switch off'],
]) {
  test(`the page ${name} lifts a block and puts it back`, async () => {
    for (const [control, status] of [
      [off, 200],
      [on, 403],
    ] as const) {
      await page.goto(`http://p.p/${name}`);
      await screenshot(name);
      await page.click(`text=${control}`);
      await page.waitForSelector(`text=${control === off ? on : off}`);
      assert.equal((await page.goto('http://ads.example/'))?.status(), status);
    }
  });
}

test('the other pages open, over https too', async () => {
  for (const [name, title] of [
    ['show-status', 'Status'],
    ['show-request', 'Your request'],
  ]) {
    await page.goto(`https://p.p/${name}`);
    assert.equal(await heading(), title);
    await screenshot(name);
  }
});
