import type { Budget } from '../../base/budget.ts';
import { lowerAscii } from '../../base/byte-string.ts';
import { ANCHORS, ENDLESS, OP, SET_WORDS } from './bytecode.ts';
import type { BacktrackingMatcher, RegexMatch } from './matcher.ts';
import type { BytecodeProgram } from './program.ts';
import { type JobVariables, variableAt } from './variables.ts';

const MAX_STACK_ENTRIES = 6_000_000;
const MAX_CALL_DEPTH = 1000;
/** What a frame takes beside its slots, in stack entries. */
const FRAME_OVERHEAD = 12;
const STEPS_BETWEEN_CHECKS = 50_000;
const FAILED = -1;
const UNSET = -1;
const LINE_FEED = 10;

// An entry on the stack is three numbers. The first is the address of a choice, with its position and the lowest
// position to which it may fall back, or one of these:
/** slot, its earlier value */
const UNDO = -1;
/** where the next attempt starts */
const ABANDON = -2;

/** A call of a subroutine, with the caller's slots. */
interface Frame {
  readonly returnAddress: number;
  readonly depth: number;
  readonly slots: readonly number[];
}

/** A backtracking matcher with PCRE's semantics. It throws once `budget` is spent. */
export function createInterpreter(program: BytecodeProgram, budget?: Budget): BacktrackingMatcher {
  const steps = new StepCounter(budget);
  return {
    find: (subject, from, variables) => new Search(program, subject, from, variables, steps).until(subject.length),
    matchAt: (subject, at, variables) => new Search(program, subject, at, variables, steps).until(at),
  };
}

class StepCounter {
  private readonly budget: Budget | undefined;
  private untilCheck = STEPS_BETWEEN_CHECKS;

  constructor(budget: Budget | undefined) {
    this.budget = budget;
  }

  spend(steps: number): void {
    this.untilCheck -= steps;
    if (this.untilCheck > 0) return;
    this.untilCheck = STEPS_BETWEEN_CHECKS;
    this.budget?.check();
  }
}

class Search {
  private readonly code: readonly number[];
  private readonly groups: number;
  private readonly subject: string;
  private readonly from: number;
  private readonly variables: JobVariables;
  private readonly steps: StepCounter;
  private readonly slots: Int32Array;
  /** Two slots after the program's own: the current frame, and the last frame in use. */
  private readonly frameSlot: number;
  private readonly frames: Frame[] = [];
  private readonly stack: number[] = [];
  private address = 0;
  private position = 0;
  private nextStart = 0;

  constructor(program: BytecodeProgram, subject: string, from: number, variables: JobVariables, steps: StepCounter) {
    this.code = program.code;
    this.groups = program.groups;
    this.subject = subject;
    this.from = from;
    this.variables = variables;
    this.steps = steps;
    this.frameSlot = program.slots;
    this.slots = new Int32Array(program.slots + 2).fill(UNSET);
    steps.spend(program.slots + program.groups);
  }

  until(lastStart: number): RegexMatch | null {
    const subject = this.subject;
    for (let start = this.from; start <= lastStart; start = this.nextStart) {
      this.nextStart = start + 1;
      if (start < subject.length && !this.inSet(0, start)) continue;
      this.slots[0] = start;
      this.position = start;
      if (this.run()) return this.result();
    }
    return null;
  }

  private result(): RegexMatch {
    this.slots[1] = this.position;
    const texts = Array.from({ length: this.groups + 1 }, (_, group) => this.groupText(group));
    return Object.assign(texts, { index: this.slots[0], 0: texts[0] ?? '' });
  }

  private run(): boolean {
    for (this.address = SET_WORDS; ; ) {
      this.steps.spend(1);
      if (this.code[this.address] !== OP.match) this.address = this.step(this.address);
      else if (this.slots[this.frameSlot] === UNSET) return true;
      else this.address = this.returnFrom(this.frames[this.slots[this.frameSlot]]);
      if (this.address === FAILED && !this.backtrack()) return false;
    }
  }

  /** Carries out one instruction, and gives the address of the next. */
  private step(at: number): number {
    const first = this.code[at + 1];
    const second = this.code[at + 2];
    switch (this.code[at]) {
      case OP.byte: {
        const byte = this.subject.charCodeAt(this.position++);
        return byte === first || byte === second ? at + 3 : FAILED;
      }
      case OP.run:
        return this.takeRun(first, second, at + 3);
      case OP.fork:
        this.push(first, this.position, this.position);
        return at + 2;
      case OP.jump:
        return first;
      case OP.note:
        this.store(first, this.position);
        return at + 2;
      case OP.rewind:
        this.position = this.slots[first];
        return this.position >= 0 ? at + 2 : FAILED;
      case OP.jumpIfMoved:
        return this.position === this.slots[first] ? at + 3 : second;
      case OP.capture:
        this.store(2 * first, this.slots[second]);
        this.store(2 * first + 1, this.position);
        return at + 3;
      case OP.jumpIfSet:
        return this.slots[2 * first] === UNSET ? at + 3 : second;
      case OP.mark:
        this.store(first, this.stack.length);
        return at + 2;
      case OP.cut:
        this.cut(this.slots[first]);
        return at + 2;
      case OP.anchor:
        return this.holds(first) ? at + 2 : FAILED;
      case OP.back:
        return this.stepBack(first, second === 1) ? at + 3 : FAILED;
      case OP.sameText:
        return this.takeText(this.groupText(first), second === 1) ? at + 3 : FAILED;
      case OP.variable:
        return this.takeText(variableAt(this.variables, first), second === 1) ? at + 3 : FAILED;
      case OP.call:
        return this.call(first, at + 2);
      case OP.prune:
        return this.abandonOnReturn(0, at);
      case OP.skip:
        return this.abandonOnReturn(this.position, at);
      case OP.commit:
        return this.abandonOnReturn(this.subject.length + 1, at);
      default:
        return FAILED;
    }
  }

  /** Resumes the latest choice, if there is one. */
  private backtrack(): boolean {
    const stack = this.stack;
    let abandoned = false;
    while (stack.length > 0) {
      const second = stack.pop() ?? 0;
      const first = stack.pop() ?? 0;
      const kind = stack.pop() ?? 0;
      if (kind === UNDO) this.slots[first] = second;
      else if (abandoned) continue;
      else if (kind === ABANDON) {
        if (first > this.nextStart) this.nextStart = first;
        abandoned = true;
      } else {
        if (first > second) stack.push(kind, first - 1, second);
        this.address = kind;
        this.position = first;
        return true;
      }
    }
    return false;
  }

  private push(kind: number, first: number, second: number): void {
    if (this.stack.push(kind, first, second) > MAX_STACK_ENTRIES) throw new RangeError('out of stack');
  }

  private store(slot: number, value: number): void {
    this.push(UNDO, slot, this.slots[slot]);
    this.slots[slot] = value;
  }

  private abandonOnReturn(nextStart: number, at: number): number {
    this.push(ABANDON, nextStart, 0);
    return at + 1;
  }

  /** Drops the choices above `height`, but keeps what is needed to undo the slots. */
  private cut(height: number): void {
    const frames = this.stack.splice(height);
    this.steps.spend(frames.length);
    for (let at = 0; at < frames.length; at += 3) {
      if (frames[at] === UNDO) this.push(UNDO, frames[at + 1], frames[at + 2]);
    }
  }

  /** A frame is kept after its return, since backtracking may lead back into the subroutine. */
  private call(entry: number, returnAddress: number): number {
    const { slots, frameSlot } = this;
    const depth = (this.frames[slots[frameSlot]]?.depth ?? 0) + 1;
    const index = slots[frameSlot + 1] + 1;
    if (depth > MAX_CALL_DEPTH) throw new RangeError('recursion too deep');
    if (index * (slots.length + FRAME_OVERHEAD) > MAX_STACK_ENTRIES) throw new RangeError('out of stack');
    this.steps.spend(slots.length);
    this.frames[index] = { returnAddress, depth, slots: Array.from(slots.subarray(0, frameSlot + 1)) };
    this.store(frameSlot, index);
    this.store(frameSlot + 1, index);
    return entry;
  }

  private returnFrom({ returnAddress, slots }: Frame): number {
    this.steps.spend(slots.length);
    for (let slot = 0; slot < slots.length; slot++) if (this.slots[slot] !== slots[slot]) this.store(slot, slots[slot]);
    return returnAddress;
  }

  private inSet(set: number, position: number): boolean {
    const byte = this.subject.charCodeAt(position);
    return ((this.code[set + (byte >> 5)] >>> (byte & 31)) & 1) === 1;
  }

  private takeRun(min: number, max: number, set: number): number {
    const start = this.position;
    const limit = max === ENDLESS ? this.subject.length : Math.min(this.subject.length, start + max);
    let end = start;
    while (end < limit && this.inSet(set, end)) end++;
    if (end > start) this.steps.spend(end - start);
    if (end - start < min) return FAILED;
    if (end - start > min) this.push(set + SET_WORDS, end - 1, start + min);
    this.position = end;
    return set + SET_WORDS;
  }

  private takeText(text: string | undefined, ignoreCase: boolean): boolean {
    if (text === undefined) return false;
    const found = this.subject.slice(this.position, this.position + text.length);
    this.steps.spend(text.length);
    this.position += text.length;
    return found === text || (ignoreCase && lowerAscii(found) === lowerAscii(text));
  }

  private groupText(group: number): string | undefined {
    const start = this.slots[2 * group];
    return start === UNSET ? undefined : this.subject.slice(start, this.slots[2 * group + 1]);
  }

  private stepBack(count: number, utf8: boolean): boolean {
    if (!utf8) this.position -= count;
    for (let left = utf8 ? count : 0; left > 0 && this.position >= 0; ) {
      this.steps.spend(1);
      if ((this.subject.charCodeAt(--this.position) & 0xc0) !== 0x80) left--;
    }
    return this.position >= 0;
  }

  private holds(anchor: number): boolean {
    const subject = this.subject;
    const at = this.position;
    switch (ANCHORS[anchor]) {
      case 'start':
        return at === 0;
      case 'end':
        return at === subject.length;
      case 'end-or-final-newline':
        return at === subject.length || (at === subject.length - 1 && subject.charCodeAt(at) === LINE_FEED);
      case 'line-start':
        return at === 0 || (at < subject.length && subject.charCodeAt(at - 1) === LINE_FEED);
      case 'line-end':
        return at === subject.length || subject.charCodeAt(at) === LINE_FEED;
      case 'boundary':
        return isWord(subject, at - 1) !== isWord(subject, at);
      case 'not-boundary':
        return isWord(subject, at - 1) === isWord(subject, at);
      default:
        return at === this.from;
    }
  }
}

const isWord = (subject: string, at: number): boolean => /\w/.test(subject.charAt(at));
