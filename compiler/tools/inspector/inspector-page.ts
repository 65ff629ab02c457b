import { readSections } from '../../../runtime/engine/bundle/read-sections.ts';
import { DEFAULT_SETTINGS } from '../../../runtime/engine/settings/settings.ts';
import { hashSource } from '../../../runtime/message/hash-source.ts';
import { describeBundle } from '../../emit/describe-bundle.ts';
import { pack } from '../../emit/pack.ts';
import { SCRIPT, STYLE } from './assets.generated.js';
import { DATA_ELEMENT_ID, type PageData } from './page-data.ts';

/** One page that works offline, for a bundle that `openBundle` has accepted. */
export function inspectorPage(bundle: Uint8Array, name = 'bundle'): string {
  const data: PageData = { name, description: describeBundle(bundle), sections: sectionsForPage(bundle) };
  const policy = `default-src 'none'; script-src ${hashSource(SCRIPT)}; style-src ${hashSource(STYLE)}`;
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<title>Privet inspector</title>
<style>${STYLE}</style>
<body>
<noscript>This page needs JavaScript. It loads nothing from the network.</noscript>
<script type="application/json" id="${DATA_ELEMENT_ID}">${JSON.stringify(data).replaceAll('<', '\\u003c')}</script>
<script>${SCRIPT}</script>
</body>
</html>
`;
}

/** The page may be passed around, and a decision needs neither the sources nor the settings, which can hold passwords. */
function sectionsForPage(bundle: Uint8Array): PageData['sections'] {
  const { sources: _, ...sections } = { ...readSections(bundle).sections, settings: pack(DEFAULT_SETTINGS) };
  return Object.fromEntries(
    Object.entries(sections).map(([name, bytes]) => [name, Buffer.from(bytes).toString('base64')]),
  );
}
