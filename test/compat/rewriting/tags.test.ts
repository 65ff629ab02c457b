import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { PRIVOXY_DIR } from '../../support/corpus.ts';
import { propertyOptions } from '../../support/property.ts';
import { compareWithPrivoxy } from './side-by-side.ts';

const filters = `CLIENT-HEADER-TAGGER: x
s/^X-\\w: //
CLIENT-HEADER-TAGGER: shifted
s/^X-\\w: a$/b/
s/^X-\\w: c$/d/
CLIENT-HEADER-TAGGER: method
s/^POST .*/c/
SERVER-HEADER-TAGGER: y
s/^Y-\\w: //
SERVER-HEADER-TAGGER: status
s/^HTTP.* 404 .*/d/
CLIENT-BODY-TAGGER: body
s/^tag (\\w)$/$1/
CLIENT-BODY-FILTER: upload
s/tag/TAG/
FILTER: page
s/text/TEXT/`;

const ACTIONS = [
  '+add-header{Mark: N}',
  '-add-header',
  '+hide-user-agent{N}',
  '+hide-content-disposition{N}',
  '+block{N}',
  '-block',
  '+redirect{http://b.test/N}',
  '+filter{page}',
  '-filter',
  '+client-body-filter{upload}',
  '+client-body-tagger{body}',
  '+client-header-tagger{shifted}',
  '+client-header-tagger{method}',
  '+server-header-tagger{status}',
  '+suppress-tag{b}',
];

const tag = fc.constantFrom('a', 'b', 'c', 'd');
const kind = fc.constantFrom('TAG', 'TAG', 'TAG', 'NO-REQUEST-TAG', 'NO-RESPONSE-TAG');
const pattern = fc.oneof(
  { weight: 6, arbitrary: fc.tuple(kind, tag).map((parts) => `${parts.join(':^')}$`) },
  fc.constant('/'),
);
const section = fc.tuple(
  fc.subarray(ACTIONS, { minLength: 1, maxLength: 3 }),
  fc.array(pattern, { minLength: 1, maxLength: 2 }),
);
const lines = (letter: string) =>
  fc.array(tag, { maxLength: 3 }).map((tags) => tags.map((each, index) => `${letter}-${index}: ${each}`));

const traffic = fc
  .record({ send: lines('X'), reply: lines('Y'), upload: fc.option(tag, { freq: 2 }), missing: fc.boolean() })
  .map(({ send, reply, upload, missing }) => ({
    ...(upload && { line: 'POST http://a.test/ HTTP/1.1', upload: `tag ${upload}` }),
    send: ['User-Agent: real', ...send],
    status: missing ? 'HTTP/1.1 404 Not Found' : 'HTTP/1.1 200 OK',
    reply: ['Content-Disposition: real', ...reply],
    body: 'text',
  }));

test('generated tag rules take effect in the same order', async () => {
  const sections = fc.array(section, { minLength: 2, maxLength: 7 });
  const property = fc.asyncProperty(sections, fc.array(traffic, { minLength: 8 }), (all, requests) => {
    const written = all.map(
      ([actions, patterns], index) => `{${actions.join(' ').replaceAll('N', `${index}`)}}\n${patterns.join('\n')}`,
    );
    const actions = ['{+client-header-tagger{x} +server-header-tagger{y}}\n/', ...written].join('\n');
    return compareWithPrivoxy({ actions, filters }, requests);
  });
  await fc.assert(property, { ...propertyOptions(60), endOnFailure: true });
});

test('negative patterns while toggled off', () =>
  compareWithPrivoxy({ config: 'toggle 0', actions: '{+block +add-header{X-A: 1}}\nNO-REQUEST-TAG:a' }, [{}]));

test('every stock tagger makes the same tags', () => {
  const stock = fs.readFileSync(path.join(PRIVOXY_DIR, 'default.filter'), 'latin1');
  const taggers = [...stock.matchAll(/^((?:CLIENT|SERVER)-HEADER-TAGGER): (\S+)/gm)];
  const tags = ['^GET$', '^POST$', '^CSS-REQUEST$', '^IMAGE-REQUEST$', '^RANGE-REQUEST$', '^IP-ADDRESS: 127.0.0.1$'];
  tags.push('^ALLOWED-POST$', '^User-Agent: Browser$', '^http://a.test/x$', '^Referer: http://b.test/$', '^control$');
  const actions = [
    `{${taggers.map(([, kind, name]) => `+${kind.toLowerCase()}{${name}}`).join(' ')}}\n/`,
    ...tags.map((each, index) => `{+add-header{Mark: ${index}}}\nTAG:${each}`),
    '{+block}\nTAG:^video/mp4$',
  ].join('\n');
  return compareWithPrivoxy({ actions, filters: stock }, [
    { send: ['User-Agent: Browser', 'Accept: text/css', 'Range: bytes=1-', 'Referer: http://b.test/'] },
    { line: 'POST http://a.test/x HTTP/1.1', send: ['Accept: image/png', 'X-Privoxy-Control: control'], upload: 'a' },
    { reply: ['Content-Type: video/mp4; codecs=x'] },
  ]);
});
