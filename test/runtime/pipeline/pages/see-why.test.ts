import assert from 'node:assert/strict';
import path from 'node:path';
import { after, test } from 'node:test';
import { headersFor, nameOfTypes, TYPE_NAMES } from '../../../../runtime/engine/described-request.ts';
import { possibleTypes } from '../../../../runtime/engine/lists/resource-type.ts';
import { ANY_PORT, get, startProxyProcess } from '../../../support/device.ts';
import { bundleOf } from '../../../support/rules.ts';
import { closeAll, startHttpOrigin } from '../../../support/servers.ts';
import { tempFolder } from '../../../support/temp-folder.ts';

after(closeAll);

const origin = await startHttpOrigin((_, response) => response.setHeader('X-Kind', 'ad').end());
const rules = await bundleOf({
  config: `forward / ${origin.authority}\nblocklist list.txt\nactionsfile a.action\nfilterfile a.filter\nclient-specific-tag kids Kids.`,
  'list.txt': `[Adblock Plus 2.0]
||tags.test^$third-party
||pages.test^$document
||forms.test^$method=post`,
  'a.action': `{+client-header-tagger{all} +server-header-tagger{kind}}
tagged.test
{+block{By a tag.}}
TAG:^User-Agent: bot
TAG:^X-Kind: ad
CLIENT-TAG:^kids$`,
  'a.filter': 'CLIENT-HEADER-TAGGER: all\ns/^(User-Agent|Cookie):/$1:/i\nSERVER-HEADER-TAGGER: kind\ns/^X-Kind:/$0/',
});
const proxy = await startProxyProcess([path.join(tempFolder({ rules }), 'rules'), ...ANY_PORT]);

/** The link "See why" on the block page, and the text of the page that it leads to. */
async function seeWhy(url: string, headers: Record<string, string>, method = 'GET') {
  const { body } = await get(proxy.port, url, { headers, method });
  const link = (/href="([^"]*)">See why/.exec(body) ?? assert.fail(body))[1].replaceAll('&amp;', '&');
  return { link, text: (await get(proxy.port, link)).body.replace(/<[^>]*>/g, ' ') };
}

test('it explains the request with its page, type and method', async () => {
  const referer = 'http://user:secret@shop.test/cart?a=1&b=2';
  const script = await seeWhy('http://tags.test/a', { referer });
  assert.match(script.text, /Blocked:[\s\S]*page +http:\/\/shop.test\/cart\?a=1&amp;b=2[\s\S]*list.txt:2/);
  assert.doesNotMatch(script.link, /secret/);
  assert.match((await seeWhy('http://tags.test/a', { origin: 'http://shop.test' })).text, /Blocked:/);
  const page = await seeWhy('http://pages.test/a.js', { referer, 'sec-fetch-dest': 'document' });
  assert.match(page.text, /Blocked:[\s\S]*type +document[\s\S]*list.txt:3/);
  assert.match((await seeWhy('http://forms.test/', {}, 'POST')).text, /Blocked:[\s\S]*list.txt:4/);
  assert.match((await get(proxy.port, 'http://p.p/show-url-info?url=tags.test/a')).body, /Not blocked/);
});

test('it explains a block by a tag, and carries no tag that no rule tests', async () => {
  const early = await seeWhy('http://tagged.test/', { 'User-Agent': 'bot', Cookie: 'secret' });
  assert.match(early.text, /Blocked: +By a tag[\s\S]*a.action:4/);
  assert.doesNotMatch(early.link, /secret/);
  assert.match((await seeWhy('http://tagged.test/', {})).text, /Blocked: +By a tag[\s\S]*a.action:5/);
  await get(proxy.port, 'http://p.p/toggle-client-tag?tag=kids&toggle-state=1', {
    headers: { referer: 'http://p.p/' },
  });
  assert.match((await seeWhy('http://other.test/', {})).text, /Blocked: +By a tag[\s\S]*a.action:6/);
});

test('each name of a type gives headers that have that type', () => {
  for (const name of TYPE_NAMES)
    assert.equal(nameOfTypes(possibleTypes({ headers: headersFor(undefined, name) }, '/a.png')), name);
});
