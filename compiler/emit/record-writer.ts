import { packedWords, packName } from '../../runtime/engine/rules/packed-name.ts';
import { RECORD_FLAG, type RuleRecord } from '../../runtime/engine/rules/rule-record.ts';
import { RULES_PER_LINE_MARK } from '../../runtime/engine/rules/rule-table.ts';
import { Endings } from './endings.ts';
import { pack } from './pack.ts';

/** Flags, ending, the longest name and the length of the details. */
const LONGEST_START = 80;

/** Writes the rules section and its line marks, as `RuleRecords` and `RuleTable` read them. */
export class RecordWriter {
  private readonly endingTable: Endings;
  readonly lineMarks: number[] = [];
  private buffer = new Uint8Array(4096);
  private length = 0;
  private nextLine = 0;
  private sinceMark = 0;

  /** `endings` are those that other files have numbered already. */
  constructor(endings: readonly string[]) {
    this.endingTable = new Endings(endings);
  }

  get bytes(): Uint8Array {
    return this.buffer.subarray(0, this.length);
  }

  get endings(): string[] {
    return this.endingTable.texts;
  }

  get nextId(): number {
    return this.length;
  }

  add({ domain, subdomains, details }: Omit<RuleRecord, 'redundant'>, line: number): void {
    const id = this.length;
    const packed = details && pack(details);
    this.reserve(LONGEST_START + (packed?.length ?? 0));
    this.mark(id, line);
    this.length++;
    const words = domain === undefined ? 0 : this.writeDomain(domain);
    this.buffer[id] = words | (subdomains ? RECORD_FLAG.subdomains : 0) | (packed ? RECORD_FLAG.details : 0);
    if (packed) this.writeDetails(packed);
  }

  markRedundant(id: number): void {
    this.buffer[id] |= RECORD_FLAG.redundant;
  }

  private mark(id: number, line: number): void {
    if (line !== this.nextLine || ++this.sinceMark === RULES_PER_LINE_MARK) {
      this.lineMarks.push(id, line);
      this.sinceMark = 0;
    }
    this.nextLine = line + 1;
  }

  private writeDomain(domain: string): number {
    const ending = this.endingTable.numberFor(domain);
    const length = domain.length - this.endingTable.texts[ending].length;
    this.buffer[this.length++] = ending;
    packName(domain, length, this.buffer, this.length);
    this.length += 2 * packedWords(length);
    return packedWords(length);
  }

  private writeDetails(packed: Uint8Array): void {
    let rest = packed.length;
    for (; rest > 0x7f; rest >>>= 7) this.buffer[this.length++] = 0x80 | (rest & 0x7f);
    this.buffer[this.length++] = rest;
    this.buffer.set(packed, this.length);
    this.length += packed.length;
  }

  private reserve(count: number): void {
    if (this.length + count <= this.buffer.length) return;
    const larger = new Uint8Array(2 * (this.length + count));
    larger.set(this.buffer);
    this.buffer = larger;
  }
}
