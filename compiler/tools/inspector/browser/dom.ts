// Every piece of the page is made here, and strings only ever become text nodes: rule text cannot turn into markup.

type Child = Node | string;
type Attributes = Readonly<Record<string, string | number>>;

const SERIES_COLORS = 8;

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag: keyof SVGElementTagNameMap, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

function fill<Made extends Element>(element: Made, attributes: Attributes, children: Child[]): Made {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

export function cell(className: string, ...children: Child[]): HTMLElement {
  return html('td', { class: className }, ...children);
}

/** A stacked bar of `values`. The segment at an index has the colour of the swatch for that index. */
export function stackedBar(values: readonly number[]): HTMLElement {
  const pieces = values.map((value, index) => {
    const piece = colored(html('span'), index);
    piece.style.flexGrow = String(value);
    return piece;
  });
  return html('div', { class: 'bar' }, ...pieces.filter((_, index) => values[index] > 0));
}

export function swatch(index: number): HTMLElement {
  return colored(html('span', { class: 'swatch' }), index);
}

function colored(element: HTMLElement, index: number): HTMLElement {
  element.style.background = `var(--series-${index % SERIES_COLORS})`;
  return element;
}

export function formatCount(count: number): string {
  return count.toLocaleString('en');
}
