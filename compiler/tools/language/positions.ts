import { isUtf8 } from 'node:buffer';
import type { Location } from '../../../grammar/source/diagnostic.ts';
import type { Range, SourceText } from '../../../grammar/source/source-text.ts';
import type { EditorPosition, EditorRange } from './types.ts';

interface Line extends Range {
  readonly index: number;
  /** The UTF-16 column of each byte, and of the line's end. Absent where a byte is a column. */
  readonly columns?: Uint32Array;
}

/** Converts between a file's byte offsets and an editor's positions. */
export class Positions {
  private latest: Line | undefined;
  /** The columns that a byte-order mark takes in the first line. Editors usually hide it. */
  private readonly markWidth: number;

  constructor(
    private readonly source: SourceText,
    editorShowsMark = false,
  ) {
    this.markWidth = editorShowsMark ? 1 : 0;
  }

  positionOf(offset: number): EditorPosition {
    const { latest } = this;
    const isSameLine = latest && offset >= latest.start && offset <= latest.end;
    const { index, start, end, columns } = isSameLine ? latest : this.lineAt(this.source.lineAt(offset) - 1);
    const byte = Math.min(offset, end) - start;
    return { line: index, character: (columns ? columns[byte] : byte) + (index === 0 ? this.markWidth : 0) };
  }

  rangeOf({ start, end }: Range): EditorRange {
    return { start: this.positionOf(start), end: this.positionOf(end) };
  }

  /** A position past the end of its line or of the file counts as that end. */
  offsetOf({ line, character }: EditorPosition): number {
    if (line >= this.source.lineCount) return this.source.text.length;
    const { index, start, end, columns } = this.lineAt(Math.max(0, Math.trunc(line) || 0));
    const column = Math.max(0, (Math.trunc(character) || 0) - (index === 0 ? this.markWidth : 0));
    const byte = columns ? columns.findIndex((each) => each >= column) : column;
    return byte < 0 ? end : Math.min(end, start + byte);
  }

  /** The bytes that a diagnostic marks. */
  marked({ line, column, endColumn }: Pick<Location, 'line' | 'column' | 'endColumn'>): Range {
    const at = (each: number) =>
      this.offsetOf({ line: line - 1, character: each - 1 + (line === 1 ? this.markWidth : 0) });
    return { start: at(column), end: at(endColumn) };
  }

  private lineAt(index: number): Line {
    if (this.latest?.index === index) return this.latest;
    const range = this.source.lineRange(index + 1);
    this.latest = { index, start: range.start, end: range.end, columns: utf16Columns(this.source.slice(range)) };
    return this.latest;
  }
}

function utf16Columns(line: string): Uint32Array | undefined {
  if (!/[\x80-\xff]/.test(line) || !isUtf8(Buffer.from(line, 'latin1'))) return undefined;
  const columns = new Uint32Array(line.length + 1);
  let next = 0;
  for (let at = 0; at < line.length; at++) {
    const byte = line.charCodeAt(at);
    const continues = byte >= 0x80 && byte < 0xc0;
    columns[at] = continues ? columns[at - 1] : next;
    if (!continues) next += byte >= 0xf0 ? 2 : 1;
  }
  columns[line.length] = next;
  return columns;
}
