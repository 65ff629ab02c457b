import assert from 'node:assert/strict';
import path from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { describeBundle } from '../../../../compiler/emit/describe-bundle.ts';
import { compile } from '../../../../compiler/index.ts';
import { openBundle } from '../../../../runtime/engine/bundle/open-bundle.ts';
import { explain, readUrl } from '../../../../runtime/engine/decide.ts';
import { BundleError } from '../../../../runtime/engine/format/bundle-error.ts';
import { HEADER_BYTES } from '../../../../runtime/engine/format/format.ts';
import { ROOT } from '../../../support/cli.ts';
import { propertyOptions } from '../../../support/property.ts';
import { resealed } from '../../../support/reseal.ts';

const { bundle } = await compile([path.join(ROOT, 'test/fixtures/format-1')], { withSources: true });
const URLS = [
  'http://x.ads.test/pixel.gif?utm_a',
  'http://cdn1.test:8081/a/a/count',
  'http://shop.test/four',
  'http://listed.test/ok/promo/beacon1',
];
const QUESTION = { headers: ['User-Agent: bot', 'Referer: http://news.test/'], clientTags: ['relaxed'] };
const VARIABLES = { url: '', path: '', host: 'a.test', origin: '', 'listen-address': '' };

async function useInEveryWay(bytes: Uint8Array) {
  const ruleset = openBundle(bytes);
  for (const target of URLS.map(readUrl)) {
    const { actions } = explain(ruleset, target, QUESTION);
    ruleset.decide(target).ruleFor('block');
    if (actions.redirect) ruleset.filters.redirect(actions.redirect, target.url);
  }
  await ruleset.filters.filterBody('filter', ['tidy'], Buffer.from('<blink><p class="ad">abc</p>HOST'), VARIABLES);
  ruleset.sourceOf(1);
  describeBundle(bytes);
}

test('a damaged bundle with a right checksum works or is refused, and never crashes or hangs', async () => {
  const outcomes = new Set();
  const edit = fc.tuple(
    fc.noBias(fc.integer({ min: HEADER_BYTES - 4, max: bundle.length - 1 })),
    fc.integer({ min: 0, max: 255 }),
  );
  const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 4 }), async (edits) => {
    const bytes = Uint8Array.from(bundle);
    for (const [at, value] of edits) bytes[at] = value;
    try {
      await useInEveryWay(resealed(bytes));
      outcomes.add('worked');
    } catch (error) {
      if (!(error instanceof BundleError)) throw error;
      outcomes.add('refused');
    }
  });
  await fc.assert(property, propertyOptions(1000));
  assert.equal(outcomes.size, 2);
});
