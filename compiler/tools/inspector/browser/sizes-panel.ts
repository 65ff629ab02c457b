import type { Sections } from '../../../../runtime/engine/format/format.ts';
import type { BundleDescription } from '../../../emit/describe-bundle.ts';
import { cell, formatCount, html, stackedBar, swatch } from './dom.ts';

const PURPOSES: Record<keyof Sections, string> = {
  settings: 'the config and trust file',
  filters: 'filters and taggers',
  plan: 'what each section does',
  rules: 'hosts and regexes',
  nodes: "the tree's nodes",
  buckets: "the index of the tree's edges",
  edges: "the tree's edges",
  gate: 'a Bloom filter for literals',
  lines: 'line numbers',
  outline: "the tree's keys, for this page",
  suffixes: 'the public suffix list',
  sources: 'the text of the rule files',
  'page-rules': 'element hiding, scriptlets and stand-ins',
};

export function sizesPanel({ sections, bytes }: BundleDescription): HTMLElement {
  const frame = bytes - sections.reduce((sum, { length }) => sum + length, 0);
  const parts = [
    ...sections.map(({ name, length }) => ({ name, length, purpose: PURPOSES[name as keyof Sections] })),
    { name: 'frame', length: frame, purpose: 'manifest and checksum' },
  ].sort((a, b) => b.length - a.length);
  const rows = parts.map(({ name, length, purpose }, index) =>
    html(
      'tr',
      {},
      cell('tight', swatch(index), name),
      cell('muted', typeof purpose === 'string' ? purpose : ''),
      cell('number', formatCount(length)),
      cell('number muted', `${Math.round((100 * length) / bytes)}%`),
    ),
  );
  const bar = stackedBar(parts.map(({ length }) => length));
  return html('section', {}, html('h2', {}, 'Where the bytes go'), bar, html('table', { id: 'sizes' }, ...rows));
}
