// Generated rule files, with all the oddities of host globs, ports and merging, are put to the real Privoxy.
import assert from 'node:assert/strict';
import http from 'node:http';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import fc from 'fast-check';
import { actionsFile, url } from '../support/generated-rules.ts';
import { startPrivoxy } from '../support/privoxy.ts';
import { propertyOptions } from '../support/property.ts';
import { rulesOf } from '../support/rules.ts';
import { freePort } from '../support/servers.ts';

async function askPrivoxy(port: number, address: string) {
  const path = `http://p.p/show-url-info?url=${encodeURIComponent(address)}`;
  const page = await new Promise<string>((resolve, reject) => {
    http
      .get({ host: '127.0.0.1', port, path, agent: false }, (response) => resolve(text(response)))
      .on('error', reject);
  });
  const enabled = page.split('Final results:')[1].matchAll(/^<br>\+<a [^>]*>([\w-]+)<\/a> ?(?:\{(.*)\})?/gm);
  return [...enabled].map(([, name, value]) => `${name} ${value ?? true}`);
}

const listed = (actions: object) =>
  Object.entries(actions).flatMap(([name, value]) => [value].flat().map((each) => `${name} ${each}`));

test('generated rules decide as they do in Privoxy', async () => {
  const outcomes = new Set();
  const urls = fc.array(url, { minLength: 60, maxLength: 60 });
  const property = fc.asyncProperty(actionsFile, urls, async (rules, addresses) => {
    // A pattern that adds its own header shows in the result even where a later section overrules its other actions.
    const marked = rules
      .split('\n')
      .slice(3)
      .filter((line) => /^[^{]/.test(line));
    const marks = marked.map((pattern, index) => `{+add-header{X: ${index}}}\n${pattern}\n`).join('');
    const files = { 'a.action': `${rules}\n`, 'marks.action': marks };
    const config = `actionsfile a.action\nactionsfile marks.action\nforward / 127.0.0.1:${await freePort()}`;
    const [privoxy, privet] = await Promise.all([startPrivoxy({ ...files, config }), rulesOf(files)]);
    try {
      for (const address of addresses) {
        const expected = await askPrivoxy(privoxy.port, address);
        assert.deepEqual(listed(privet.decide(address).actions), expected, address);
        outcomes.add(String(expected));
      }
    } finally {
      await privoxy.stop();
    }
  });
  await fc.assert(property, { ...propertyOptions(40), endOnFailure: true });
  assert.ok(outcomes.size > 200);
});
