// The inspector page in real Chromium, offline. With SCREENSHOTS=FOLDER it also saves a picture of the page.
import assert from 'node:assert/strict';
import path from 'node:path';
import { after, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { chromium, type Page } from 'playwright-core';
import { loadBundle } from '../../runtime/index.ts';
import { CHROMIUM } from '../support/chromium.ts';
import { privetIn, ROOT } from '../support/cli.ts';
import { corpusPath, corpusUrls, STOCK_FILES } from '../support/corpus.ts';
import type { Files } from '../support/temp-folder.ts';

const browser = await chromium.launch({ executablePath: CHROMIUM });
after(() => browser.close());

async function inspect(inputs: string[], files: Files = {}) {
  const { run, read, folder } = privetIn(files);
  assert.equal(run('compile', ...inputs, '-o', 'rules.privet').status, 0);
  assert.equal(run('inspect', 'rules.privet', '--html', 'page.html').status, 0);
  const url = pathToFileURL(path.join(folder, 'page.html')).href;
  const page = await browser.newPage({ offline: true, viewport: { width: 1180, height: 800 } });
  const surprises: string[] = [];
  page.on('request', (request) => request.url() !== url && surprises.push(request.url()));
  page.on('pageerror', (error) => surprises.push(error.message));
  page.on('console', (message) => surprises.push(message.text()));
  await page.goto(url);
  return { page, surprises, read };
}

const texts = (page: Page, selector: string) => page.locator(selector).allTextContents();

test('it traces a typed URL through the tree to its final actions', async () => {
  const { page, surprises } = await inspect([path.join(ROOT, 'rulesets')]);
  await page.locator('#url').pressSequentially('stats.example.org/__utm.gif');
  assert.equal(await page.textContent('#verdict'), 'Blocked');
  assert.deepEqual(await texts(page, '#matches .pattern'), ['/', '/(.*/)?__utm\\.gif']);
  assert.ok((await texts(page, '#actions code')).includes('+block{Tracking pixel.}'));
  assert.ok((await texts(page, '.node.match')).some((label) => label.includes('__utm')));

  await page.fill('#url', 'http://www.bank.example/__utm.gif');
  assert.equal(await page.textContent('#verdict'), 'Not blocked');
  await page.fill('#url', 'ftp://a.example/');
  assert.equal(await page.textContent('#verdict'), 'Not an http or https URL');

  if (process.env.SCREENSHOTS) {
    await page.fill('#url', 'http://ad.doubleclick.net/__utm.gif?utm_source=mail');
    for (const colorScheme of ['dark', 'light'] as const) {
      await page.emulateMedia({ colorScheme });
      await page.screenshot({
        path: path.join(process.env.SCREENSHOTS, `inspector-${colorScheme}.png`),
        fullPage: true,
      });
    }
  }
  assert.deepEqual(surprises, []);
});

test('the tree opens on a click, the sizes add up, and the regexes can be searched', async () => {
  const { page, read } = await inspect(STOCK_FILES);
  const boxes = await page.locator('.node').count();
  await page.locator('.node[aria-expanded="false"]').first().click();
  assert.ok((await page.locator('.node').count()) > boxes);

  const sizes = (await texts(page, '#sizes .number:not(.muted)')).map((text) => Number(text.replaceAll(',', '')));
  assert.equal(
    sizes.reduce((sum, size) => sum + size),
    read('rules.privet').length,
  );

  await page.fill('#regex-search', 'webbugs');
  assert.deepEqual(await texts(page, '#regexes .pattern'), ['webbugs, job 1']);
});

test('rule text stays text, and passwords stay out', async () => {
  const markup = '</script><img src=x onerror=console.log(1)><!--';
  const files = {
    '<b>.action': `{+block{${markup}}}\n/ad|${markup}\n`,
    'a.filter': 'FILTER: <img>\ns/a/b/\n',
    config: 'forward-socks5 / user:secret@127.0.0.1:1080 .\n',
  };
  const { page, surprises, read } = await inspect([...Object.keys(files), '--revision', markup], files);
  await page.fill('#url', 'http://a.example/ad');
  assert.deepEqual(await texts(page, '#matches td'), ['<b>.action:2', `/ad|${markup}`, `+block{${markup}}`]);
  assert.ok((await page.textContent('header'))?.includes(markup));
  assert.equal(await page.locator('img, main b').count(), 0);
  assert.deepEqual(surprises, []);

  const { sections } = JSON.parse((await page.textContent('#bundle')) ?? '');
  assert.doesNotMatch(read('page.html') + Object.values<string>(sections).map(atob).join(''), /secret@/);
});

test('with 103,000 patterns it draws only what is in view, and decides as the runtime does', async (t) => {
  const { page, surprises, read } = await inspect([...STOCK_FILES, corpusPath('large.action')]);
  const rules = loadBundle(read('rules.privet'));
  const urls = corpusUrls().filter((_, index) => index % 50 === 0);
  const { verdicts, mostElements, opening, perUrl } = await page.evaluate((addresses) => {
    const input = document.querySelector<HTMLInputElement>('#url');
    const start = performance.now();
    let mostElements = 0;
    const verdicts = addresses.map((address) => {
      if (input) input.value = address;
      input?.dispatchEvent(new Event('input'));
      // Asking for a size makes the browser lay the page out, as it must for a reader.
      document.body.getBoundingClientRect();
      mostElements = Math.max(mostElements, document.querySelectorAll('*').length);
      return document.querySelector('#verdict')?.textContent === 'Blocked';
    });
    const perUrl = (performance.now() - start) / addresses.length;
    return { verdicts, mostElements, perUrl, opening: performance.getEntriesByType('navigation')[0].duration };
  }, urls);
  t.diagnostic(`${read('page.html').length} bytes, open in ${opening.toFixed()} ms, ${perUrl.toFixed(1)} ms a URL`);
  assert.deepEqual(
    verdicts,
    urls.map((url) => rules.decide(url).actions.block !== undefined),
  );
  assert.equal(new Set(verdicts).size, 2);
  assert.ok(mostElements < 2000, `${mostElements} elements`);
  assert.deepEqual(surprises, []);
});
