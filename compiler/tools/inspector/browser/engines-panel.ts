import type { Engine } from '../../../../runtime/engine/regex/program.ts';
import type { BundleDescription } from '../../../emit/describe-bundle.ts';
import { cell, formatCount, html, stackedBar, swatch } from './dom.ts';

/** From the fastest to the slowest. */
const ENGINES: Record<Engine, string> = { string: 'string search', v8: 'V8', re2: 're2', budgeted: 'time budget' };
const ORDER = Object.keys(ENGINES) as Engine[];
const FIRST_ROWS = 7;
const MORE_ROWS = 100;
const LONGEST_TEXT = 200;

interface Entry {
  readonly place: string;
  readonly text: string;
  readonly engine: Engine;
}

/** Every regex with its engine, the slowest engine first, to be narrowed by engine or by text. */
export function enginesPanel(description: BundleDescription): HTMLElement {
  const entries = entriesOf(description);
  const search = html('input', { id: 'regex-search', type: 'search', placeholder: 'Search', 'aria-label': 'Search' });
  const table = html('table', { id: 'regexes' });
  const more = html('button');
  let chosen: Engine | undefined;
  let shown = 0;

  function show(count: number): void {
    const wanted = search.value.toLowerCase();
    const found = entries.filter(
      ({ place, text, engine }) => engine === (chosen ?? engine) && `${place} ${text}`.toLowerCase().includes(wanted),
    );
    shown = count;
    table.replaceChildren(...found.slice(0, shown).map(row));
    more.hidden = found.length <= shown;
    more.textContent = `${formatCount(found.length - shown)} more…`;
    for (const [index, button] of buttons.entries())
      button.setAttribute('aria-pressed', String(ORDER[index] === chosen));
  }

  const buttons = ORDER.map((engine, index) => {
    const button = html('button', {}, swatch(index), `${ENGINES[engine]} ${formatCount(description.engines[engine])}`);
    button.addEventListener('click', () => {
      chosen = chosen === engine ? undefined : engine;
      show(FIRST_ROWS);
    });
    return button;
  });
  search.addEventListener('input', () => show(FIRST_ROWS));
  more.addEventListener('click', () => show(shown + MORE_ROWS));
  show(FIRST_ROWS);

  const bar = stackedBar(ORDER.map((engine) => description.engines[engine]));
  const controls = html('div', { class: 'row' }, ...buttons);
  return html('section', {}, html('h2', {}, 'Which engine runs each regex'), bar, controls, search, table, more);
}

function entriesOf({ regexes, filters }: BundleDescription): Entry[] {
  return [
    ...regexes.map(({ file, line, pattern, engine }) => ({ place: `${file}:${line}`, text: pattern, engine })),
    ...filters.flatMap(({ kind, name, engines }) =>
      engines.map((engine, index) => ({ place: kind, text: `${name}, job ${index + 1}`, engine })),
    ),
  ].sort((a, b) => ORDER.indexOf(b.engine) - ORDER.indexOf(a.engine));
}

function row({ place, text, engine }: Entry): HTMLElement {
  const shortened = text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text;
  return html(
    'tr',
    {},
    cell('tight', swatch(ORDER.indexOf(engine)), ENGINES[engine]),
    cell('muted tight', place),
    cell('pattern', html('code', {}, shortened)),
  );
}
