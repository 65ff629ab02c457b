// The script of the inspector page. It runs in a browser, on the runtime's own loader and `decide`.
import { Anatomy } from '../../../../runtime/engine/bundle/anatomy.ts';
import { rulesetFromSections } from '../../../../runtime/engine/bundle/ruleset-from-sections.ts';
import type { Sections } from '../../../../runtime/engine/format/format.ts';
import { DATA_ELEMENT_ID, type PageData } from '../page-data.ts';
import { formatCount, html } from './dom.ts';
import { enginesPanel } from './engines-panel.ts';
import { sizesPanel } from './sizes-panel.ts';
import { tracePanel } from './trace-panel.ts';
import { TreePanel } from './tree-panel.ts';

function decodeSections({ sections }: PageData): Sections {
  const entries = Object.entries(sections).map(([name, base64]) => {
    const text = atob(base64);
    return [name, new Uint8Array(text.length).map((_, index) => text.charCodeAt(index))];
  });
  return Object.fromEntries(entries);
}

function heading({ name, description }: PageData): HTMLElement {
  const { revision, serial, signed, checksum, rules, filters, engines, files, bytes } = description;
  const identity = [
    revision,
    `serial ${serial}`,
    signed ? 'signed' : 'not signed',
    `SHA-256 ${checksum.slice(0, 12)}…`,
  ];
  const regexes = Object.values(engines).reduce((sum, count) => sum + count, 0);
  const figures = Object.entries({ rules, filters: filters.length, regexes, files: files.length, bytes });
  return html(
    'header',
    {},
    html('div', {}, html('h1', {}, name), html('span', { class: 'muted' }, identity.filter(Boolean).join(' · '))),
    html(
      'div',
      { class: 'figures' },
      ...figures.map(([what, count]) => html('div', {}, html('b', {}, formatCount(count)), what)),
    ),
  );
}

const data: PageData = JSON.parse(document.getElementById(DATA_ELEMENT_ID)?.textContent ?? '');
const contents = { manifest: data.description, sections: decodeSections(data) };
const tree = new TreePanel(new Anatomy(contents));
const trace = tracePanel(rulesetFromSections(contents), (target) => tree.show(target));

document.title = `${data.name} · Privet inspector`;
document.body.append(
  heading(data),
  html('main', {}, trace, tree.element, sizesPanel(data.description), enginesPanel(data.description)),
);
