import { packedWords, packName } from '../../runtime/engine/rules/packed-name.ts';
import { RECORD_FLAG, type RuleRecord } from '../../runtime/engine/rules/rule-record.ts';
import { RULES_PER_LINE_MARK } from '../../runtime/engine/rules/rule-table.ts';
import { pack } from './pack.ts';

const DOT = 0x2e;
const MAX_ENDINGS = 256;
/** Flags, ending, the longest name and the length of the details. */
const LONGEST_START = 80;

/** Writes the rules section and its line marks, as `RuleRecords` and `RuleTable` read them. */
export class RecordWriter {
  /** Numbered as they turn up. The first 255 top-level domains of a list are nearly all of its names. */
  readonly #endings = new Map([['', 0]]);
  readonly lineMarks: number[] = [];
  #bytes = new Uint8Array(4096);
  #length = 0;
  #nextLine = 0;
  #sinceMark = 0;

  get bytes(): Uint8Array {
    return this.#bytes.subarray(0, this.#length);
  }

  get endings(): string[] {
    return [...this.#endings.keys()];
  }

  get nextId(): number {
    return this.#length;
  }

  add({ domain, subdomains, details }: Omit<RuleRecord, 'idle'>, idle: boolean, line: number): void {
    const id = this.#length;
    const packed = details && pack(details);
    this.reserve(LONGEST_START + (packed?.length ?? 0));
    this.mark(id, line);
    this.#length++;
    const words = domain === undefined ? 0 : this.writeDomain(domain);
    this.#bytes[id] =
      words |
      (subdomains ? RECORD_FLAG.subdomains : 0) |
      (idle ? RECORD_FLAG.idle : 0) |
      (packed ? RECORD_FLAG.details : 0);
    if (packed) this.writeDetails(packed);
  }

  private mark(id: number, line: number): void {
    if (line !== this.#nextLine || ++this.#sinceMark === RULES_PER_LINE_MARK) {
      this.lineMarks.push(id, line);
      this.#sinceMark = 0;
    }
    this.#nextLine = line + 1;
  }

  private writeDomain(domain: string): number {
    let dot = domain.length - 1;
    while (dot > 0 && domain.charCodeAt(dot) !== DOT) dot--;
    const ending = dot > 0 ? this.numberOf(domain.slice(dot)) : 0;
    const length = ending === 0 ? domain.length : dot;
    this.#bytes[this.#length++] = ending;
    packName(domain, length, this.#bytes, this.#length);
    this.#length += 2 * packedWords(length);
    return packedWords(length);
  }

  private numberOf(ending: string): number {
    const known = this.#endings.get(ending);
    if (known !== undefined) return known;
    if (this.#endings.size === MAX_ENDINGS || /\d/.test(ending)) return 0;
    return this.#endings.set(ending, this.#endings.size).size - 1;
  }

  private writeDetails(packed: Uint8Array): void {
    let rest = packed.length;
    for (; rest > 0x7f; rest >>>= 7) this.#bytes[this.#length++] = 0x80 | (rest & 0x7f);
    this.#bytes[this.#length++] = rest;
    this.#bytes.set(packed, this.#length);
    this.#length += packed.length;
  }

  private reserve(count: number): void {
    if (this.#length + count <= this.#bytes.length) return;
    const larger = new Uint8Array(2 * (this.#length + count));
    larger.set(this.#bytes);
    this.#bytes = larger;
  }
}
