import { formatCount, svg } from './dom.ts';
import type { TreeBox } from './tree-boxes.ts';

/** A box with those of its children that are to be seen. */
export interface Shown {
  readonly box: TreeBox;
  readonly children: readonly Shown[];
  readonly activate?: () => void;
}

const ROW = 27;
const BOX_HEIGHT = 21;
const COLUMN_GAP = 34;
const CHARACTER_WIDTH = 7.25;
const PADDING = 8;
const LONGEST_LABEL = 34;

const labelOf = ({ label }: TreeBox): string =>
  label.length > LONGEST_LABEL ? `${label.slice(0, LONGEST_LABEL - 1)}…` : label;
const countOf = ({ count }: TreeBox): string => (count === undefined ? '' : formatCount(count));
const widthOf = (box: TreeBox): number =>
  `${labelOf(box)}  ${countOf(box)}`.trimEnd().length * CHARACTER_WIDTH + 2 * PADDING;

/** Draws trees from left to right. A parent stands level with its first child, so opening a box never moves it. */
export function drawTrees(roots: readonly Shown[]): SVGElement {
  const [edges, boxes] = [svg('g'), svg('g')];
  let rows = 0;
  let right = 0;

  function drawSiblings(siblings: readonly Shown[], x: number, parent?: { x: number; y: number }): void {
    const width = Math.max(...siblings.map(({ box }) => widthOf(box)));
    right = Math.max(right, x + width);
    for (const shown of siblings) {
      const y = rows * ROW + ROW / 2;
      if (parent) edges.append(edge(parent, { x, y }, shown.box));
      boxes.append(box(shown, x, y, width));
      if (shown.children.length === 0) rows++;
      else drawSiblings(shown.children, x + width + COLUMN_GAP, { x: x + width, y });
    }
  }

  if (roots.length > 0) drawSiblings(roots, 2);
  // The traced edges go on top, where several share their first stretch.
  edges.append(...edges.querySelectorAll('.traced'));
  return svg(
    'svg',
    { width: right + 4, height: rows * ROW, role: 'group', 'aria-label': 'Decision tree' },
    edges,
    boxes,
  );
}

function edge(from: { x: number; y: number }, to: { x: number; y: number }, { look }: TreeBox): SVGElement {
  const middle = (from.x + to.x) / 2;
  const bend = Math.min(PADDING, to.y - from.y);
  const d = `M${from.x} ${from.y}H${middle}V${to.y - bend}Q${middle} ${to.y} ${middle + bend} ${to.y}H${to.x}`;
  return svg('path', { d, class: look === 'traced' || look === 'match' ? 'edge traced' : 'edge' });
}

function box({ box, children, activate }: Shown, x: number, y: number, width: number): SVGElement {
  const control = activate && { role: 'button', tabindex: 0, 'aria-expanded': String(children.length > 0) };
  const element = svg(
    'g',
    { class: `node ${box.look}`, transform: `translate(${x} ${y})`, 'data-id': box.id, ...control },
    svg('title', {}, box.tooltip ?? box.label),
    svg('rect', { y: -BOX_HEIGHT / 2, width, height: BOX_HEIGHT, rx: 5 }),
    svg('text', { x: PADDING, y: 4 }, labelOf(box)),
    svg('text', { x: width - PADDING, y: 4, class: 'count' }, countOf(box)),
  );
  element.addEventListener('click', () => activate?.());
  element.addEventListener('keydown', ({ key }) => key === 'Enter' && activate?.());
  return element;
}
