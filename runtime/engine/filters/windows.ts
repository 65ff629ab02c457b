import type { Match } from '../regex/matcher.ts';
import type { BodyText } from './body-text.ts';
import type { Reach } from './program.ts';

/** `\b` and `$` look a byte or two beyond what is matched, and must not take a window's edge for the body's. */
const MARGIN = 2;

/** Shows a regex only the bytes that it can reach, because to make a string of a whole page costs more than most jobs. */
export class Windows {
  readonly #text: BodyText;
  readonly #reach: Reach;
  readonly #landmarks: Int32Array | undefined;
  #nextLandmark = 0;
  /** Windows may overlap. Once they add up to more than this, the whole body is cheaper. */
  #allowance: number;

  /** `landmarks` are sorted positions, one of which every match can reach. */
  constructor(text: BodyText, reach: Reach, landmarks: Int32Array | undefined) {
    this.#text = text;
    this.#reach = reach;
    this.#landmarks = landmarks;
    this.#allowance = 2 * text.length;
  }

  /** Positions must come in order. */
  tryAt(position: number, matchAt: (subject: string, at: number) => Match | null): Match | null {
    if (this.#allowance < 0) return matchAt(this.#text.string, position);
    const start = Math.max(0, position - this.#reach.behind - MARGIN);
    const landmark = this.landmarkFrom(start);
    if (landmark === undefined) return null;
    const end = this.furthestFrom(position) + MARGIN;
    this.#allowance -= end - start;
    if (landmark >= end) return null;
    const match = matchAt(this.#text.slice(start, end), position - start);
    if (match) match.index += start;
    return match;
  }

  private landmarkFrom(position: number): number | undefined {
    if (!this.#landmarks) return position;
    while (this.#landmarks[this.#nextLandmark] < position) this.#nextLandmark++;
    return this.#landmarks.at(this.#nextLandmark);
  }

  private furthestFrom(position: number): number {
    const { ahead, fence } = this.#reach;
    if (fence === undefined) return position + ahead;
    const { bytes } = this.#text;
    let at = bytes.indexOf(fence, position);
    for (let passed = 0; passed < ahead && at >= 0; passed++) at = bytes.indexOf(fence, at + 1);
    return at < 0 ? bytes.length : at;
  }
}
