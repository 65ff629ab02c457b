import { type Fragment, lineEndFinder, skipBlanks, skipBlanksBack } from './logical-lines.ts';
import type { SourceText } from './source-text.ts';

/** The lines that are not blank, trimmed. Block lists have no continuation and no escapes. */
export function readPhysicalLines({ text, lineCount }: SourceText): FragmentList {
  const lines = new FragmentList(text, lineCount);
  const lineEndFrom = lineEndFinder(text);
  for (let next = skipBlanks(text, 0, text.length); next < text.length; ) {
    const physicalEnd = lineEndFrom(next);
    lines.pushRange(next, skipBlanksBack(text, next, physicalEnd));
    next = skipBlanks(text, physicalEnd, text.length);
  }
  return lines;
}

/** The lines of a file. One that lies unbroken in the text is kept as two offsets, since there may be millions. */
export class FragmentList {
  length = 0;
  private readonly ranges: Int32Array;
  private readonly broken = new Map<number, Fragment>();

  constructor(
    private readonly text: string,
    capacity: number,
  ) {
    this.ranges = new Int32Array(2 * capacity);
  }

  pushRange(start: number, end: number): void {
    this.ranges[2 * this.length] = start;
    this.ranges[2 * this.length++ + 1] = end;
  }

  push(fragment: Fragment): void {
    if (fragment.offsets) this.broken.set(this.length, fragment);
    this.pushRange(fragment.offsets ? -1 : fragment.start, fragment.end);
  }

  /** `index` must be below `length`. */
  at(index: number): Fragment {
    const start = this.ranges[2 * index];
    const end = this.ranges[2 * index + 1];
    return (
      (start < 0 && this.broken.get(index)) || { text: this.text.slice(start, end), start, end, offsets: undefined }
    );
  }

  *[Symbol.iterator](): Iterator<Fragment> {
    for (let index = 0; index < this.length; index++) yield this.at(index);
  }
}
