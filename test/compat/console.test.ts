// The console and the built-in pages in real Chromium. With SCREENSHOTS=FOLDER it also saves a picture of each.
import assert from 'node:assert/strict';
import { X509Certificate } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { after, afterEach, test } from 'node:test';
import axe from 'axe-core';
import { type BrowserContextOptions, chromium, type Page } from 'playwright-core';
import { CHROMIUM } from '../support/chromium.ts';
import { SCRIPT, SHOP, startConsole, TOKEN } from '../support/console.ts';
import { curl } from '../support/curl.ts';
import { eventually } from '../support/device.ts';
import { closeAll, closeLater } from '../support/servers.ts';
import { testAuthority } from '../support/tls.ts';

const browser = await chromium.launch({ executablePath: CHROMIUM });
after(() => browser.close());
afterEach(closeAll);

const INSPECTING = { 'first.action': '{+https-inspection}\n/\n{+block{Banner.}}\nbanners.test\n' };

async function open(url: string, options: BrowserContextOptions = {}) {
  const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, ...options });
  closeLater(() => context.close());
  const page = await context.newPage();
  page.setDefaultTimeout(120_000);
  const surprises: string[] = [];
  const { origin } = new URL(url);
  page.on('request', (request) => request.url().startsWith(origin) || surprises.push(request.url()));
  page.on('pageerror', (error) => surprises.push(error.message));
  page.on('console', (message) => /Content Security/.test(message.text()) && surprises.push(message.text()));
  await page.goto(url);
  return { page, surprises };
}

const button = (page: Page, name: string | RegExp) => page.getByRole('button', { name }).first();

/** In both colour schemes, wide and on a phone: nothing overflows, and axe finds nothing. */
async function checkLook(page: Page, name: string) {
  await page.evaluate(axe.source);
  for (const width of [375, 1280]) {
    for (const colorScheme of ['dark', 'light'] as const) {
      await page.setViewportSize({ width, height: 800 });
      await page.emulateMedia({ colorScheme });
      const { violations } = await page.evaluate<axe.AxeResults>('axe.run({ preload: false })');
      const found = violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html}`));
      const file = `${name}-${width}-${colorScheme}.png`;
      if (process.env.SCREENSHOTS)
        await page.screenshot({ path: path.join(process.env.SCREENSHOTS, file), fullPage: true });
      assert.deepEqual(found, [], file);
      assert.ok(await page.evaluate<boolean>(`document.documentElement.scrollWidth <= ${width}`), file);
    }
  }
}

test('requests appear live, stay text, can be searched, and are allowed and undone by keyboard', async () => {
  const { folder } = await testAuthority();
  const { url, ask, proxy, read } = await startConsole(INSPECTING, { config: `ca-directory ${folder}` });
  const { page, surprises } = await open(`${url}?token=${TOKEN}`);
  await page.getByText('No requests yet').waitFor();
  assert.equal(page.url(), url);

  const markup = 'http://odd.test/<img/src=x/onerror=alert(1)>';
  await ask(markup);
  await curl(proxy.port, 'https://app.bank.test/');
  await ask('http://news.test/', undefined, { accept: 'text/html' }, '127.0.0.23');
  await ask('http://ads.test/creative/300x250.gif?campaign=winter', 'http://news.test/', {}, '127.0.0.23');
  await ask('http://banners.test/top.png', 'http://news.test/', {}, '127.0.0.23');
  await ask(SHOP, undefined, { 'sec-fetch-dest': 'document' });
  await ask('http://www.shop.test/assets/style.css', SHOP);
  await ask(SCRIPT, SHOP);
  const row = page.getByRole('row').filter({ hasText: SCRIPT });
  assert.match(await row.innerText(), /127.0.0.1\s+blocked.*www.shop.test\/cart.*third-party\s+list.txt:2/s);
  assert.equal(await page.locator('main img').count(), 0);
  assert.equal(await page.getByText(markup).count(), 1);
  await checkLook(page, 'requests');

  const rowsAre = (count: number) =>
    eventually(async () => assert.equal(await page.locator('.request').count(), count));
  await page.getByRole('radio', { name: /^Blocked/ }).check();
  await rowsAre(3);
  await page.getByRole('searchbox').fill('SHOP list.txt');
  await rowsAre(1);

  await button(page, /^Allow/).press('Enter');
  await page.getByRole('status').getByText('user.action:5').waitFor();
  assert.equal(await ask(SCRIPT, SHOP), 200);
  await page.keyboard.press('Enter');
  await page.getByText('Undone').waitFor();
  assert.equal(read('user.action'), '# Mine\n');

  await button(page, /^Pause on this site, shop.test/).click();
  await page.getByText('Paused').waitFor();
  await button(page, 'Exempt app.bank.test').click();
  await button(page, 'Exempt app.bank.test').waitFor({ state: 'detached' });
  await page.getByRole('link', { name: 'Overview' }).click();
  await page.getByRole('img', { name: /^9 requests since .*, 3 of them blocked/ }).waitFor();
  await checkLook(page, 'overview');
  assert.equal(await page.locator('.lists tbody tr').count(), 3);
  await button(page, 'Undo .shop.test').click();
  await page.getByText('Undone').waitFor();
  assert.doesNotMatch(read('user.action'), /pause/);
  assert.deepEqual(surprises, []);
});

test('the editor shows diagnostics, completes, tries a URL, saves, and does not overwrite another change', async () => {
  const { url, ask, read, pathOf } = await startConsole();
  const { page, surprises } = await open(`${url}#editor`);
  await checkLook(page, 'sign-in');
  await page.getByLabel('Token').fill(TOKEN);
  await page.keyboard.press('Enter');
  await page.getByText('# Mine').waitFor();
  await page.reload();
  await page.getByLabel('Text of user.action').click();
  await page.keyboard.press('Control+End');

  await page.keyboard.insertText('{+blok{Mine.}}\nmine.test\n');
  await button(page, /Line 2, error.*unknown action/).waitFor();
  await button(page, 'Save').click();
  await page.getByRole('alert').getByText('It does not compile: user.action:2').waitFor();
  await button(page, 'Revert').click();
  await page.getByText('mine.test').waitFor({ state: 'detached' });

  await page.getByLabel('Text of user.action').click();
  await page.keyboard.press('Control+End');
  await page.keyboard.insertText('{+block{Mine.} +handle-as-i');
  await page.keyboard.press('Control+Space');
  await page.getByRole('option', { name: /handle-as-image/ }).click();
  await page.keyboard.insertText('}\nmine.test\nhttp://other.test/\n');
  await page.getByLabel('URL', { exact: true }).fill('mine.test/a.gif');
  await page.getByText('Until you save, it is not blocked.').waitFor();
  await button(page, /^Line 4, warning/).waitFor();
  await checkLook(page, 'editor');
  await page.keyboard.press('Control+s');
  await page.getByText('Saved', { exact: true }).waitFor();
  assert.equal(read('user.action'), '# Mine\n{+block{Mine.} +handle-as-image}\nmine.test\nhttp://other.test/\n');
  assert.equal(await ask('http://mine.test/'), 403);

  fs.writeFileSync(pathOf('user.action'), '# Theirs\n');
  await page.getByLabel('Text of user.action').press('#');
  await button(page, 'Save').click();
  await page.getByText('was changed elsewhere').waitFor();
  assert.equal(read('user.action'), '# Theirs\n');
  assert.deepEqual(surprises, []);
});

test('the front page tells whether the browser trusts the CA, and the built-in pages fit a phone', async () => {
  const { folder, certificate } = await testAuthority();
  const config = `ca-directory ${folder}\nclient-specific-tag circumvent-blocks Lets you through to what is otherwise blocked.`;
  const { proxy } = await startConsole(INSPECTING, { config });
  const throughProxy = { proxy: { server: `127.0.0.1:${proxy.port}` } };
  const trusting = await open('http://p.p/', { ...throughProxy, ignoreHTTPSErrors: true });
  assert.match(await trusting.page.locator('.note:visible').innerText(), /^This browser trusts/);
  const { page } = await open('http://p.p/', throughProxy);
  assert.match(await page.locator('.note:visible').innerText(), /^This browser does not trust/);
  assert.ok((await page.innerText('main')).includes(new X509Certificate(certificate).fingerprint256));
  await checkLook(page, 'front');

  await page.goto('http://ads.test/banner', { referer: SHOP });
  await page.getByRole('link', { name: 'See why' }).click();
  assert.match(await page.innerText('main'), /Blocked:[\s\S]*www.shop.test\/cart[\s\S]*list.txt:3/);
  for (const name of ['show-url-info', 'client-tags', 'show-status']) {
    if (!page.url().includes(name)) await page.goto(`http://p.p/${name}`);
    await checkLook(page, name);
    await page.setViewportSize({ width: 375, height: 800 });
    for (const cell of await page.locator('.stacks td').all())
      assert.ok(((await cell.boundingBox())?.width ?? 0) > 300);
  }
});
