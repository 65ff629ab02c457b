import type { RegexMatch } from '../regex/matcher.ts';
import type { BodyText } from './body-text.ts';
import type { Reach } from './program.ts';

/** `\b` and `$` look a byte or two beyond what is matched, and must not take a window's edge for the body's. */
const MARGIN = 2;

/** Gives a regex only the bytes that it can reach, because converting a whole page to a string costs more than most jobs. */
export class Windows {
  private readonly text: BodyText;
  private readonly reach: Reach;
  private readonly required: Int32Array | undefined;
  private nextRequired = 0;
  /** Windows may overlap. Once they add up to more than this, the whole body is cheaper. */
  private allowance: number;

  /** `required` holds the sorted positions of literals, one of which must lie within reach of every match. */
  constructor(text: BodyText, reach: Reach, required: Int32Array | undefined) {
    this.text = text;
    this.reach = reach;
    this.required = required;
    this.allowance = 2 * text.length;
  }

  /** Positions must come in order. */
  tryAt(position: number, matchAt: (subject: string, at: number) => RegexMatch | null): RegexMatch | null {
    if (this.allowance < 0) return matchAt(this.text.string, position);
    const start = Math.max(0, position - this.reach.behind - MARGIN);
    const hit = this.requiredFrom(start);
    if (hit === undefined) return null;
    const end = this.furthestFrom(position) + MARGIN;
    this.allowance -= end - start;
    if (hit >= end) return null;
    const match = matchAt(this.text.slice(start, end), position - start);
    if (match) match.index += start;
    return match;
  }

  private requiredFrom(position: number): number | undefined {
    if (!this.required) return position;
    while (this.required[this.nextRequired] < position) this.nextRequired++;
    return this.required.at(this.nextRequired);
  }

  private furthestFrom(position: number): number {
    const { ahead, fence } = this.reach;
    if (fence === undefined) return position + ahead;
    const { bytes } = this.text;
    let at = bytes.indexOf(fence, position);
    for (let passed = 0; passed < ahead && at >= 0; passed++) at = bytes.indexOf(fence, at + 1);
    return at < 0 ? bytes.length : at;
  }
}
