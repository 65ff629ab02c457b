const EMPTY = Buffer.alloc(0);
const LINE_FEED = '\n';
/** Lines are cut from text decoded this much at a time: most heads take one step, and little of a body is decoded. */
const WINDOW_BYTES = 1024;

/** Bytes that have arrived and are not yet read, to be taken as lines or as they lie. */
export class ByteQueue {
  private bytes: Buffer = EMPTY;
  private from = 0;
  private to = 0;
  /** `bytes` from `windowFrom` on, as text. */
  private window = '';
  private windowFrom = 0;
  private lineStart = '';

  get length(): number {
    return this.to - this.from;
  }

  /** How much has been read of a line whose end is still to come. */
  get openLineLength(): number {
    return this.lineStart.length;
  }

  /** Adds the first `length` of `bytes`, without copying them if nothing is waiting. */
  push(bytes: Buffer, length = bytes.length): void {
    if (this.length === 0) this.hold(bytes, length);
    else this.hold(Buffer.concat([this.bytes.subarray(this.from, this.to), bytes], this.length + length));
  }

  /** Copies what is unread, so that the buffer which was pushed may be filled again. */
  detach(): void {
    this.hold(this.length === 0 ? EMPTY : Buffer.from(this.bytes.subarray(this.from, this.to)));
  }

  /** All that is unread, as a view. It stays unread. */
  peek(): Buffer {
    return this.bytes.subarray(this.from, this.to);
  }

  /** Up to `most` bytes, as a view of what was pushed. */
  take(most: number): Buffer {
    const start = this.from;
    this.from = Math.min(this.to, start + most);
    return this.bytes.subarray(start, this.from);
  }

  /** The next line without its LF or CRLF, or nothing while its end is still to come. */
  takeLine(): string | undefined {
    while (this.from < this.to) {
      if (this.from >= this.windowFrom + this.window.length) {
        this.windowFrom = this.from;
        this.window = this.bytes.toString('latin1', this.from, Math.min(this.to, this.from + WINDOW_BYTES));
      }
      const start = this.from - this.windowFrom;
      const end = this.window.indexOf(LINE_FEED, start);
      if (end >= 0) return this.closeLine(start, end);
      this.lineStart += this.window.slice(start);
      this.from = this.windowFrom + this.window.length;
    }
    return undefined;
  }

  private closeLine(start: number, end: number): string {
    this.from = this.windowFrom + end + 1;
    if (this.lineStart === '') {
      return this.window.slice(start, end > start && this.window.charCodeAt(end - 1) === 0x0d ? end - 1 : end);
    }
    const line = this.lineStart + this.window.slice(start, end);
    this.lineStart = '';
    return line.endsWith('\r') ? line.slice(0, -1) : line;
  }

  private hold(bytes: Buffer, length = bytes.length): void {
    this.bytes = bytes;
    this.from = 0;
    this.to = length;
    this.window = '';
    this.windowFrom = 0;
  }
}
