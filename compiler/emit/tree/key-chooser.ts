import {
  BLOOM_GRAM,
  BRANCH,
  type BranchName,
  gramKey,
  LONGEST_GRAM,
  nameKey,
  SHORTEST_GRAM,
  SYMBOL_BITS,
  slide,
} from '../../../runtime/engine/format/keys.ts';
import type { Choice } from './choices.ts';
import { KeyCounts } from './key-counts.ts';

/** Roughly how much likelier a request is to have a key of this length than a longer one. */
const GRAM_ODDS = [0, 0, 0, 100, 16, 4, 2];
const TOP_LEVEL_DOMAIN_ODDS = 40;
/** What a great many URLs hold, however few rules do. */
const COMMON_TEXT = [
  'https://www. http:// .com/ .net/ .org/ %2f%2fwww. =https%3a%2f%2f google facebook cloudfront cdn. api.',
  '/static/ /assets/ /images/ /content/ /uploads/ /javascripts/ /media/ /common/ /public/ /themes/ /plugins/ /fonts/',
  '/js/ /css/ /img/ /api/ /index. /main. /video /widget /thumb /logo /icon /jquery- /build/ /dist/ /secure',
  '.min.js? .html? .json? .jpeg? .jpg? .png? .gif? .css? .php? .svg .woff',
  '&callback= &version= &width= &height= &format= &type= &page= &user &url= &referrer= &time',
].join(' ');
/** For each end of a gram that is common. The Bloom filter, too, tells grams apart by four bytes. */
const COMMON_ODDS = 8;

const TEXT_BRANCHES = BRANCH.hostText | BRANCH.pathText | BRANCH.urlText | BRANCH.tagText;

export const isTextBranch = (branch: BranchName): boolean => (BRANCH[branch] & TEXT_BRANCHES) !== 0;

function windowOf(gram: string): number {
  let window = 0;
  for (let at = 0; at < gram.length; at++) window = slide(window, gram.charCodeAt(at));
  return window;
}

export function keyOf(branch: BranchName, text: string): number {
  if (branch === 'port') return Number(text);
  return isTextBranch(branch) ? gramKey(windowOf(text), text.length) : nameKey(text);
}

/** Calls back with the key and the start of each gram that could stand for a literal. */
function forEachGram(literal: string, use: (key: number, start: number) => void): void {
  const length = Math.min(literal.length, LONGEST_GRAM);
  for (let at = 0, window = 0; at < literal.length; at++) {
    window = slide(window, literal.charCodeAt(at));
    if (at + 1 >= length) use(gramKey(window, length), at + 1 - length);
  }
}

const COMMON_GRAMS = new KeyCounts();
for (let at = 0; at < COMMON_TEXT.length; at++) {
  for (let length = SHORTEST_GRAM; length <= BLOOM_GRAM; length++) {
    COMMON_GRAMS.add(keyOf('urlText', COMMON_TEXT.slice(at, at + length)));
  }
}

function oddsOfEnds(key: number, length: number): number {
  const endLength = Math.min(length, BLOOM_GRAM);
  const first = gramKey(key >>> (SYMBOL_BITS * (length - endLength)), endLength);
  return (
    (COMMON_GRAMS.get(first) > 0 ? COMMON_ODDS : 1) * (COMMON_GRAMS.get(gramKey(key, endLength)) > 0 ? COMMON_ODDS : 1)
  );
}

/** Indexes each of a node's rules under its rarest keys, so that few rules share an edge and few requests take it. */
export class KeyChooser {
  private readonly counts: KeyCounts;

  /** Takes the choices of every rule. */
  constructor(rules: readonly (readonly Choice[])[]) {
    this.counts = new KeyCounts(2 * rules.length);
    const add = (key: number): unknown => this.counts.add(key);
    for (const choices of rules) {
      for (const { branch, keys } of choices) {
        for (const text of keys) {
          if (isTextBranch(branch)) forEachGram(text, add);
          else add(keyOf(branch, text));
        }
      }
    }
  }

  /** The index of the best choice, and its keys with each literal cut down to one gram. */
  choose(choices: readonly Choice[]): { index: number; keys: readonly string[] } {
    let best = { index: 0, keys: choices[0].keys };
    let lowest = Number.POSITIVE_INFINITY;
    for (let index = 0; index < choices.length; index++) {
      const { branch, keys } = choices[index];
      const texts = new Array<string>(keys.length);
      let cost = 0;
      for (let at = 0; at < keys.length; at++) {
        const weighed = isTextBranch(branch) ? this.rarestGram(keys[at]) : this.weighName(branch, keys[at]);
        texts[at] = weighed.text;
        cost += weighed.cost;
      }
      if (cost >= lowest) continue;
      lowest = cost;
      best = { index, keys: texts };
    }
    return best;
  }

  private weighName(branch: BranchName, text: string): { text: string; cost: number } {
    const isCommon = branch === 'domain' || (branch === 'label' && /^(?:www|com|net|org|co)$/.test(text));
    return { text, cost: this.counts.get(keyOf(branch, text)) * (isCommon ? TOP_LEVEL_DOMAIN_ODDS : 1) };
  }

  private rarestGram(literal: string): { text: string; cost: number } {
    let [from, lowest] = [0, Number.POSITIVE_INFINITY];
    forEachGram(literal, (key, start) => {
      // No gram is rarer than one that only this literal has.
      if (lowest === 1) return;
      const count = this.counts.get(key);
      const cost = count < lowest ? count * oddsOfEnds(key, Math.min(literal.length, LONGEST_GRAM)) : count;
      if (cost < lowest) [from, lowest] = [start, cost];
    });
    const text = literal.slice(from, from + LONGEST_GRAM);
    return { text, cost: lowest * GRAM_ODDS[text.length] };
  }
}
