import { extendName, NAME_SEED, nameKey } from '../../runtime/engine/format/keys.ts';
import { packedWords } from '../../runtime/engine/rules/packed-name.ts';
import { KeyCounts } from './tree/key-counts.ts';

const MAX_ENDINGS = 256;
const MAX_CANDIDATES = 4096;

/** The commonest ends of domain names, which a record names by number. They are numbered as they turn up. */
export class Endings {
  readonly texts: string[] = [];
  /** Both by the `nameKey` of an ending, which spares cutting it out of each name. */
  private readonly numbers = new KeyCounts(MAX_ENDINGS);
  private missedWords = new KeyCounts();

  constructor(known: readonly string[]) {
    for (const text of known) this.add(text);
  }

  /** The number of an ending that leaves at least one character of `domain`. Number 0 is the empty ending. */
  numberFor(domain: string): number {
    const dot = dotBefore(domain, domain.length);
    if (dot === 0) return 0;
    // Before the top-level domain, take one more label, or else a letter that would fill a word by itself.
    const longer = dotBefore(domain, dot) || (dot % 3 === 1 ? dot - 1 : 0);
    const number = longer && this.numberOf(domain, longer, packedWords(dot) - packedWords(longer));
    return number || this.numberOf(domain, dot, packedWords(domain.length) - packedWords(dot));
  }

  private numberOf(domain: string, from: number, savedWords: number): number {
    let key = NAME_SEED;
    for (let at = domain.length - 1; at >= from; at--) key = extendName(key, domain.charCodeAt(at));
    const known = this.numbers.get(key);
    if (known > 0) return endsAs(domain, from, this.texts[known]) ? known : 0;
    if (this.texts.length === MAX_ENDINGS || savedWords === 0) return 0;
    if (this.missedWords.size === MAX_CANDIDATES) this.missedWords = new KeyCounts(MAX_CANDIDATES);
    // The fuller the table, the more an ending must have been missed, so that late ones still find room.
    if (this.missedWords.add(key, savedWords) < this.texts.length / 4 || /\d$/.test(domain)) return 0;
    return this.add(domain.slice(from));
  }

  private add(ending: string): number {
    if (ending !== '') this.numbers.add(nameKey(ending), this.texts.length);
    return this.texts.push(ending) - 1;
  }
}

// For a few characters, loops are faster than `endsWith` and `lastIndexOf`.

function endsAs(domain: string, from: number, ending: string): boolean {
  let at = 0;
  while (at < ending.length && domain.charCodeAt(from + at) === ending.charCodeAt(at)) at++;
  return at === ending.length && from + at === domain.length;
}

/** Or 0. */
function dotBefore(domain: string, end: number): number {
  let at = end - 1;
  while (at > 0 && domain.charCodeAt(at) !== 0x2e) at--;
  return at;
}
