// The interpreter's instructions. A program starts with the set of bytes at which a match can begin, then its code.
// A set is SET_WORDS integers, a bit for each byte. Group N starts at slot 2N and ends at slot 2N + 1.

export const SET_WORDS = 8;
export const MAX_SLOTS = 1 << 20;
/** As the upper bound of `run`. */
export const ENDLESS = -1;

/** Each comment names the operands that follow. */
export const OP = {
  match: 0,
  fail: 1,
  /** byte, the same byte in its other case */
  byte: 2,
  /** min, max, set: takes all that it can, and gives bytes back one by one. */
  run: 3,
  /** target: goes on, and tries the target if that fails. */
  fork: 4,
  /** target */
  jump: 5,
  /** slot: notes the position. */
  note: 6,
  /** slot: returns to the noted position. */
  rewind: 7,
  /** slot, target: jumps if the position is not the noted one. */
  jumpIfMoved: 8,
  /** group, slot: sets the group, from the noted position to this one. */
  capture: 9,
  /** group, target */
  jumpIfSet: 10,
  /** slot: notes how many choices are open. */
  mark: 11,
  /** slot: drops the choices opened since the mark. */
  cut: 12,
  /** the index of one of ANCHORS */
  anchor: 13,
  /** count, whether it counts UTF-8 characters rather than bytes */
  back: 14,
  /** group, whether case is ignored */
  sameText: 15,
  /** the index of a variable, whether case is ignored */
  variable: 16,
  /** target: runs a subroutine, whose `match` returns and restores the caller's groups. */
  call: 17,
  // Backtracking over these ends the attempt. The next starts a byte on, at the verb's position, or never.
  prune: 18,
  skip: 19,
  commit: 20,
} as const;

export const ANCHORS = [
  'start',
  'end',
  'end-or-final-newline',
  'line-start',
  'line-end',
  'boundary',
  'not-boundary',
  'search-start',
] as const;

export type Anchor = (typeof ANCHORS)[number];
