import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { openBundle } from '../../../../runtime/engine/bundle/open-bundle.ts';
import { readSections } from '../../../../runtime/engine/bundle/read-sections.ts';
import { isSettings } from '../../../../runtime/engine/bundle/validators.generated.js';
import { decode } from '../../../../runtime/engine/format/decode.ts';
import { DEFAULT_SETTINGS } from '../../../../runtime/engine/settings/settings.ts';
import { ROOT } from '../../../support/cli.ts';
import { rulesetOf } from '../../../support/rules.ts';

const released = fs.readFileSync(path.join(ROOT, 'test/fixtures/format-1/rules.privet'));

test('a bundle of the first release gets a value for every setting that was added since', () => {
  const { settings } = openBundle(released);
  assert.deepEqual(
    Object.keys(DEFAULT_SETTINGS).filter((name) => !(name in settings)),
    [],
  );
  assert.deepEqual([settings['enable-http2'], settings['enable-edit-actions']], [true, false]);
});

test('a new bundle keeps its own values, and has every setting that a released device requires', async () => {
  const { settings } = await rulesetOf({ config: 'enable-http2 0\nenable-edit-actions 1\n' });
  assert.deepEqual([settings['enable-http2'], settings['enable-edit-actions']], [false, true]);
  for (const [name, value] of Object.entries(
    decode('settings', readSections(released).sections.settings, isSettings),
  )) {
    assert.equal(typeof settings[name], typeof value, name);
  }
});
