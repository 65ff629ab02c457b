import { displayText } from './display-text.ts';
import { decodeBytes, type Encoding } from './encoding.ts';

/** Offsets into a file's bytes, after any byte-order mark; a UTF-16 file counts as its UTF-8 form. `end` is exclusive. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

/** Counted from 1, the column in characters, as editors do. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

export interface ParseOptions {
  /** The name that diagnostics give. */
  readonly file?: string;
}

const UTF8_CHARACTER = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/y;

/** One input file. `text` is a byte string, one character a byte, because Privoxy's patterns and jobs work on bytes. */
export class SourceText {
  readonly file: string;
  readonly text: string;
  readonly encoding: Encoding;
  private knownLineCount: number | undefined;
  private knownLineStarts: Int32Array | undefined;

  constructor(input: string | Uint8Array, file = '<input>') {
    const { text, encoding } = decodeBytes(typeof input === 'string' ? Buffer.from(input) : input);
    this.file = file;
    this.text = text;
    this.encoding = encoding;
  }

  get lineCount(): number {
    this.knownLineCount ??= countLines(this.text);
    return this.knownLineCount;
  }

  lineAt(offset: number): number {
    const starts = this.lineStarts();
    let low = 0;
    for (let high = starts.length - 1; low < high; ) {
      const middle = (low + high + 1) >>> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return low + 1;
  }

  positionAt(offset: number): Position {
    const line = this.lineAt(offset);
    return {
      line,
      column: displayText(this.text.slice(this.lineStarts()[line - 1], this.characterAt(offset).start)).length + 1,
    };
  }

  /** The UTF-8 character that the byte at `offset` belongs to, or else that byte alone. */
  characterAt(offset: number): Range {
    for (let start = offset; start >= 0 && start > offset - 4 && this.text.charCodeAt(start) >= 0x80; start--) {
      UTF8_CHARACTER.lastIndex = start;
      if (UTF8_CHARACTER.test(this.text) && UTF8_CHARACTER.lastIndex > offset)
        return { start, end: UTF8_CHARACTER.lastIndex };
    }
    return { start: offset, end: offset + 1 };
  }

  /** The physical line with this number, without its line end. */
  lineRange(line: number): Range {
    const starts = this.lineStarts();
    const start = starts[line - 1];
    let end = starts[line] ?? this.text.length;
    while (end > start && (this.text[end - 1] === '\n' || this.text[end - 1] === '\r')) end--;
    return { start, end };
  }

  slice({ start, end }: Range): string {
    return this.text.slice(start, end);
  }

  private lineStarts(): Int32Array {
    this.knownLineStarts ??= findLineStarts(this.text, this.lineCount);
    return this.knownLineStarts;
  }
}

function findLineStarts(text: string, count: number): Int32Array {
  const starts = new Int32Array(count);
  let line = 1;
  forEachLineEnd(text, (next) => {
    starts[line++] = next;
  });
  return starts;
}

function countLines(text: string): number {
  let count = 1;
  forEachLineEnd(text, () => count++);
  return count;
}

/** Gives the offset after each line end. `indexOf` is several times faster than a regex. */
function forEachLineEnd(text: string, use: (next: number) => void): void {
  if (!text.includes('\r')) for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) use(at + 1);
  else for (const lineEnd = /\r\n?|\n/g; lineEnd.test(text); ) use(lineEnd.lastIndex);
}
