import { packedWords } from '../../runtime/engine/rules/packed-name.ts';

const MAX_ENDINGS = 256;
const MAX_CANDIDATES = 4096;

/** The commonest ends of domain names, which a record names by number. They are numbered as they turn up. */
export class Endings {
  readonly texts: string[];
  readonly #numbers: Map<string, number>;
  readonly #missedWords = new Map<string, number>();

  constructor(known: readonly string[]) {
    this.texts = [...known];
    this.#numbers = new Map(known.map((text, number) => [text, number]));
  }

  /** The number of an ending that leaves at least one character of `domain`. Number 0 is the empty ending. */
  numberFor(domain: string): number {
    const dot = dotBefore(domain, domain.length);
    if (dot === 0) return 0;
    // Before the top-level domain, take one more label, or else a letter that would fill a word by itself.
    const longer = dotBefore(domain, dot) || (dot % 3 === 1 ? dot - 1 : 0);
    const number = longer && this.#numberOf(domain.slice(longer), packedWords(dot) - packedWords(longer));
    return number || this.#numberOf(domain.slice(dot), packedWords(domain.length) - packedWords(dot));
  }

  #numberOf(ending: string, savedWords: number): number {
    const known = this.#numbers.get(ending);
    if (known !== undefined) return known;
    if (this.texts.length === MAX_ENDINGS) return 0;
    const missed = (this.#missedWords.get(ending) ?? 0) + savedWords;
    // The fuller the table, the more an ending must have been missed, so that late ones still find room.
    if (missed < this.texts.length / 4) {
      if (this.#missedWords.size === MAX_CANDIDATES) this.#missedWords.clear();
      this.#missedWords.set(ending, missed);
      return 0;
    }
    if (/\d$/.test(ending)) return 0;
    this.#numbers.set(ending, this.texts.length);
    return this.texts.push(ending) - 1;
  }
}

/** Or 0. For a few characters a loop is faster than `lastIndexOf`. */
function dotBefore(domain: string, end: number): number {
  let at = end - 1;
  while (at > 0 && domain.charCodeAt(at) !== 0x2e) at--;
  return at;
}
