// Plain CSS selectors: parsed by css-tree, checked more strictly than it does, and written afresh.
import type { CssNode, List, Nth, PseudoClassSelector, PseudoElementSelector } from 'css-tree';
import parse from 'css-tree/selector-parser';
import { ident } from 'css-tree/utils';
import { cssIdentifier, cssString, selfContainedTokens } from './css-tokens.ts';
import { PSEUDO_CLASSES, PSEUDO_ELEMENTS } from './pseudo-names.ts';

export type CssPart =
  { readonly type: 'combinator' | 'tag' | 'class' | 'id'; readonly name: string } | CssAttribute | CssPseudo;

export interface CssAttribute {
  readonly type: 'attribute';
  readonly name: string;
  /** Empty if any value will do. */
  readonly operator: string;
  readonly value: string;
  readonly flag: string;
}

export interface CssPseudo {
  readonly type: 'pseudo-class' | 'pseudo-element';
  readonly name: string;
  /** `an+b` */
  readonly nth?: readonly [a: number, b: number];
  readonly selectors?: CssSelectorList;
  readonly keyword?: string;
}

export type CssSelectorList = readonly (readonly CssPart[])[];

class Refusal extends Error {}

function refuse(message: string): never {
  throw new Refusal(message);
}

/** Takes ordinary text. A relative selector may start with a combinator. */
export function parseCss(css: string, relative = false): CssSelectorList | { readonly fault: string } {
  const tokens = selfContainedTokens(css);
  if ('fault' in tokens) return tokens;
  if (tokens.some(({ type, text }) => type === 'hash-token' && /^#(?:-?\d|-$)/.test(text))) {
    return { fault: 'an id that starts with a digit must be escaped' };
  }
  if (/(?<!\\),\s*$/.test(css)) return { fault: 'expected a selector after the comma' };
  try {
    const root = parse(css, { context: 'selectorList', onParseError: (error) => refuse(error.message) });
    return readList(root, relative);
  } catch (error) {
    if (!(error instanceof Refusal || error instanceof SyntaxError)) throw error;
    return { fault: error.message.replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase()) };
  }
}

function readList(list: CssNode | null, relative: boolean): CssSelectorList {
  if (list?.type !== 'SelectorList' || list.children.isEmpty) refuse('expected a selector');
  return list.children.toArray().map((selector) => {
    if (selector.type !== 'Selector') refuse('expected a selector');
    return readSelector(selector.children, relative);
  });
}

function readSelector(nodes: List<CssNode>, relative: boolean): CssPart[] {
  const parts = nodes.toArray().map(readPart);
  parts.forEach((part, index) => {
    const before = parts[index - 1]?.type;
    if (before === 'pseudo-element') refuse('a pseudo-element must come last');
    if (part.type === 'tag' && before !== undefined && before !== 'combinator') refuse('a tag name must come first');
    if (part.type !== 'combinator') return;
    const hasLeft = before === undefined ? relative : before !== 'combinator';
    if (!hasLeft || index === parts.length - 1) refuse(`expected a selector on both sides of "${part.name}"`);
  });
  return parts;
}

function readPart(node: CssNode): CssPart {
  switch (node.type) {
    case 'Combinator':
      return /^[ >+~]$/.test(node.name) ? { type: 'combinator', name: node.name } : refuse('unknown combinator');
    case 'TypeSelector':
      return { type: 'tag', name: node.name === '*' ? '*' : localName(node.name) };
    case 'ClassSelector':
      return { type: 'class', name: ident.decode(node.name) };
    case 'IdSelector':
      return { type: 'id', name: ident.decode(node.name) };
    case 'AttributeSelector': {
      const flag = node.flags?.toLowerCase() ?? '';
      if (!/^[is]?$/.test(flag) || (flag && !node.value)) refuse(`unknown attribute flag "${flag}"`);
      const value = node.value?.type === 'String' ? node.value.value : ident.decode(node.value?.name ?? '');
      return { type: 'attribute', name: localName(node.name.name), operator: node.matcher ?? '', value, flag };
    }
    case 'PseudoClassSelector':
    case 'PseudoElementSelector':
      return readPseudo(node);
    default:
      return refuse('expected a selector');
  }
}

function localName(written: string): string {
  const name = ident.decode(written);
  return /[|*]/.test(name) ? refuse('a selector cannot name a namespace') : name;
}

function readPseudo({ type, name: written, children }: PseudoClassSelector | PseudoElementSelector): CssPseudo {
  const name = written.toLowerCase();
  const isVendors = /^-(?:webkit|moz|ms)-[a-z-]+$/.test(name) && !children;
  if (type === 'PseudoElementSelector' || PSEUDO_ELEMENTS.has(name)) {
    if (!isVendors && (!PSEUDO_ELEMENTS.has(name) || children)) refuse(`unknown pseudo-element "::${name}"`);
    return { type: 'pseudo-element', name };
  }
  const pseudo = { type: 'pseudo-class', name } as const;
  const takes = isVendors ? 'nothing' : (PSEUDO_CLASSES.get(name)?.takes ?? refuse(`unknown operator ":${name}"`));
  if (takes === 'nothing') return children ? refuse(`":${name}" takes no argument`) : pseudo;
  const argument = children?.first ?? refuse(`":${name}" needs an argument`);
  if (takes === 'selectors') return { ...pseudo, selectors: readList(argument, name === 'has') };
  if (argument.type === 'Nth') return { ...pseudo, ...readNth(argument) };
  if (argument.type !== 'Identifier' || children?.size !== 1) refuse(`":${name}" takes one word`);
  return { ...pseudo, keyword: ident.decode(argument.name) };
}

function readNth({ nth, selector }: Nth): Pick<CssPseudo, 'nth' | 'selectors'> {
  const selectors = selector ? readList(selector, false) : undefined;
  if (nth.type === 'Identifier') return { nth: [2, nth.name.toLowerCase() === 'odd' ? 1 : 0], selectors };
  const [a, b] = [Number(nth.a ?? 0), Number(nth.b ?? 0)];
  return Math.abs(a) + Math.abs(b) < 1e9 ? { nth: [a, b], selectors } : refuse('the number is too large');
}

export const writeCss = (list: CssSelectorList): string => list.map((parts) => parts.map(writePart).join('')).join(',');

function writePart(part: CssPart): string {
  switch (part.type) {
    case 'combinator':
      return part.name;
    case 'tag':
      return part.name === '*' ? '*' : cssIdentifier(part.name);
    case 'class':
      return `.${cssIdentifier(part.name)}`;
    case 'id':
      return `#${cssIdentifier(part.name)}`;
    case 'attribute': {
      const test = part.operator && `${part.operator}${cssString(part.value)}${part.flag && ` ${part.flag}`}`;
      return `[${cssIdentifier(part.name)}${test}]`;
    }
    case 'pseudo-element':
      return `::${part.name}`;
    case 'pseudo-class': {
      const { nth, selectors, keyword } = part;
      const pieces = [nth && writeNth(nth), selectors && writeCss(selectors), keyword && cssIdentifier(keyword)];
      const argument = pieces.filter(Boolean).join(' of ');
      return `:${part.name}${argument && `(${argument})`}`;
    }
  }
}

const writeNth = ([a, b]: readonly [number, number]): string => (a === 0 ? `${b}` : `${a}n${b < 0 ? '' : '+'}${b}`);

/** Whether it keeps to Selectors Level 3. */
export const isPortable = (list: CssSelectorList): boolean => list.every((parts) => parts.every(isPortablePart));

function isPortablePart(part: CssPart): boolean {
  if (part.type === 'attribute') return part.flag === '';
  if (part.type !== 'pseudo-class') return part.type !== 'pseudo-element';
  if (part.name !== 'not') return PSEUDO_CLASSES.get(part.name)?.portable === true && !part.selectors;
  const inner = part.selectors?.flat() ?? [];
  return inner.length === 1 && inner[0].name !== 'not' && isPortablePart(inner[0]);
}
