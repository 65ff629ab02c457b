import type { PcreBranch, PcreItem, PcrePattern, PcreRepeat } from '../../../../grammar/pcre/ast.ts';
import type { SourceText } from '../../../../grammar/source/source-text.ts';
import { code, listed } from './markdown.ts';

const SHORTHANDS: Readonly<Record<string, string>> = {
  d: 'a digit',
  D: 'anything but a digit',
  s: 'a blank',
  S: 'anything but a blank',
  w: 'a letter, digit or underscore',
  W: 'anything but a letter, digit or underscore',
};
const ANCHORS: Readonly<Record<string, string>> = { '^': 'the start', $: 'the end', b: 'a word boundary' };
const MAX_ITEMS = 12;

/** Completes "whose path …" or "a tag that …". */
export function describeRegex({ branches }: PcrePattern, source: SourceText): string {
  const describer = new RegexDescriber(source);
  return listed(
    branches.map(({ items }) => describer.whole(items)),
    'or',
  );
}

const isAnchor = (item: PcreItem | undefined, symbol: string): boolean =>
  item?.kind === 'PcreAnchor' && item.symbol === symbol;
const isAnything = (item: PcreItem | undefined): boolean =>
  item?.kind === 'PcreRepeat' && item.item.kind === 'PcreDot' && item.min === 0 && item.max === undefined;

class RegexDescriber {
  constructor(private readonly source: SourceText) {}

  whole(all: readonly PcreItem[]): string {
    const items = [...all];
    let [atStart, atEnd] = [false, false];
    while (isAnchor(items[0], '^') && items.shift()) atStart = true;
    while (isAnchor(items.at(-1), '$') && items.pop()) atEnd = true;
    while (isAnything(items.at(-1)) && items.pop()) atEnd = false;
    if (items.length === 0) return atStart && atEnd ? 'is empty' : 'is anything';
    const verb = atStart ? (atEnd ? 'is exactly' : 'starts with') : atEnd ? 'ends with' : 'contains';
    return `${verb} ${this.sequence(items)}`;
  }

  private sequence(items: readonly PcreItem[]): string {
    const parts: string[] = [];
    let literal = '';
    for (const [index, item] of items.entries()) {
      if (item.kind === 'PcreLiteral') literal += item.text;
      else parts.push(this.item(item));
      if (literal !== '' && items[index + 1]?.kind !== 'PcreLiteral') parts.push(code(literal));
      if (items[index + 1]?.kind !== 'PcreLiteral') literal = '';
      if (parts.length === MAX_ITEMS && index < items.length - 1) return `${parts.join(', then ')}, and so on`;
    }
    return parts.join(', then ') || 'nothing';
  }

  private item(item: PcreItem): string {
    const written = code(this.source.slice(item));
    switch (item.kind) {
      case 'PcreLiteral':
        return code(item.text);
      case 'PcreDot':
        return 'any one character';
      case 'PcreShorthand':
        return SHORTHANDS[item.letter] ?? written;
      case 'PcreAnchor':
        return ANCHORS[item.symbol] ?? written;
      case 'PcreClass':
        return `one character of ${written}`;
      case 'PcreRepeat':
        return this.repeat(item);
      case 'PcreGroup':
        return item.type === 'capture' || item.type === 'plain' ? this.alternatives(item.branches) : written;
      default:
        return written;
    }
  }

  private alternatives(branches: readonly PcreBranch[]): string {
    const text = listed(
      branches.map(({ items }) => this.sequence(items)),
      'or',
    );
    if (branches.length > 1) return `(either ${text})`;
    return text.includes(', then ') ? `(${text})` : text;
  }

  private repeat(repeat: PcreRepeat): string {
    const { item, min, max } = repeat;
    if (isAnything(repeat)) return 'anything';
    const what = this.item(item);
    if (min === 0 && max === 1) return `optionally ${what}`;
    if (max === undefined) return `${what} ${min === 0 ? 'any number of' : `${min} or more`} times`;
    return `${what} ${min === max ? min : `${min} to ${max}`} times`;
  }
}
