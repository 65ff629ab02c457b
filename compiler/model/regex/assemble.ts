import type { Range } from '../../../grammar/source/source-text.ts';
import { ANCHORS, ENDLESS, MAX_SLOTS, OP, SET_WORDS } from '../../../runtime/engine/regex/bytecode.ts';
import type { BytecodeProgram } from '../../../runtime/engine/regex/program.ts';
import { ALL_BYTES, type ByteSet, perSet } from './byte-set.ts';
import { firstBytes, mayBeEmpty, ownBytes } from './measure.ts';
import { Refusal } from './refusal.ts';
import { EMPTY, forEachTerm, type Look, NEVER, type Repeat, type SameText, type Term, UNBOUNDED } from './term.ts';

/** A counted repeat of a group is written out once for each iteration, as in PCRE, whose own limit is 64 kB. */
const MAX_CODE_WORDS = 4_000_000;

const wordsOf = perSet((bytes) =>
  Array.from({ length: SET_WORDS }, (_, word) => Number(BigInt.asIntN(32, bytes >> BigInt(32 * word)))),
);

/** Writes any term as code for the interpreter. `range` is reported if it is too large. */
export function assemble(term: Term, range: Range): BytecodeProgram {
  return new Assembler(term, range).assemble();
}

class Assembler {
  private readonly root: Term;
  private readonly range: Range;
  private readonly code: number[] = [];
  private readonly groupBodies = new Map<number, Term>();
  /** Operands that wait for the address of a subroutine. */
  private readonly calls: { operand: number; group: number }[] = [];
  /** The groups that `(*ACCEPT)` would have to close. */
  private readonly openGroups: { group: number; slot: number }[] = [];
  private slotCount = 0;
  private termsWritten = 0;

  constructor(root: Term, range: Range) {
    this.root = root;
    this.range = range;
  }

  assemble(): BytecodeProgram {
    const root = this.root;
    let groups = 0;
    forEachTerm(root, (term) => {
      if (term.type !== 'capture' || this.groupBodies.has(term.group)) return;
      this.groupBodies.set(term.group, term.body);
      groups = Math.max(groups, term.group);
    });
    this.slotCount = 2 * (groups + 1);
    this.emit(...wordsOf(mayBeEmpty(root) ? ALL_BYTES : firstBytes(root)));

    const entries = new Map([[0, this.routine(root)]]);
    for (const { operand, group } of this.calls) {
      const entry = entries.get(group) ?? this.routine(this.groupBodies.get(group) ?? NEVER);
      entries.set(group, entry);
      this.code[operand] = entry;
    }
    return { code: this.code, groups, slots: this.slotCount };
  }

  private routine(body: Term): number {
    const entry = this.code.length;
    this.term(body);
    this.emit(OP.match);
    return entry;
  }

  private emit(...words: number[]): void {
    this.code.push(...words);
  }

  /** Emits an instruction whose last operand is a forward address. `patch` fills it in. */
  private branch(...words: number[]): number {
    return this.code.push(...words, 0) - 1;
  }

  private patch(operands: readonly number[]): void {
    for (const operand of operands) this.code[operand] = this.code.length;
  }

  /** Emits `note` or `mark` with a slot of its own. */
  private emitWithSlot(op: number): number {
    this.emit(op, this.slotCount);
    return this.slotCount++;
  }

  private term(term: Term): void {
    if (Math.max(this.code.length, ++this.termsWritten) > MAX_CODE_WORDS || this.slotCount >= MAX_SLOTS) {
      throw new Refusal('a regex this large', this.range);
    }
    switch (term.type) {
      case 'text':
        for (const character of term.text) {
          const other = term.ignoreCase && /[a-z]/.test(character) ? character.toUpperCase() : character;
          this.emit(OP.byte, character.charCodeAt(0), other.charCodeAt(0));
        }
        break;
      case 'set':
        this.run(term.bytes, 1, 1);
        break;
      case 'sequence':
        for (const item of term.terms) this.term(item);
        break;
      case 'choice':
        this.choice(term.terms);
        break;
      case 'repeat':
        this.repeat(term);
        break;
      case 'capture':
        this.capture(term.group, term.body);
        break;
      case 'atomic':
        this.atomically(() => this.term(term.body));
        break;
      case 'look':
        this.look(term);
        break;
      case 'back':
        // The count saturates where no subject is that long.
        this.emit(OP.back, Math.min(term.count, 2 ** 30), Number(term.utf8));
        break;
      case 'anchor':
        this.emit(OP.anchor, ANCHORS.indexOf(term.anchor));
        break;
      case 'same-text':
        this.sameText(term);
        break;
      case 'variable':
        this.emit(OP.variable, term.index, Number(term.ignoreCase));
        break;
      case 'conditional': {
        const [test, yes, no] = term.terms;
        // Unlike other negative lookarounds, a condition keeps the groups that its body has set.
        if (test.type === 'look' && test.negated) this.conditional({ ...test, negated: false }, no, yes);
        else this.conditional(test, yes, no);
        break;
      }
      case 'is-set': {
        const found = term.groups.map((group) => this.branch(OP.jumpIfSet, group));
        this.emit(OP.fail);
        this.patch(found);
        break;
      }
      case 'call':
        this.calls.push({ operand: this.branch(OP.call), group: term.group });
        break;
      case 'verb':
        if (term.verb === 'accept') this.accept();
        else if (term.verb === 'keep') this.emit(OP.note, 0);
        else this.emit(OP[term.verb]);
    }
  }

  private run(bytes: ByteSet, min: number, max: number): void {
    this.emit(OP.run, min, max === UNBOUNDED ? ENDLESS : max, ...wordsOf(bytes));
  }

  private choice(branches: readonly Term[]): void {
    const exits = branches.slice(0, -1).map((branch) => {
      const next = this.branch(OP.fork);
      this.term(branch);
      const exit = this.branch(OP.jump);
      this.patch([next]);
      return exit;
    });
    this.term(branches[branches.length - 1]);
    this.patch(exits);
  }

  private repeat({ body, min, max, lazy }: Repeat): void {
    if (!lazy && (body.type === 'set' || (body.type === 'text' && body.text.length === 1))) {
      this.run(ownBytes(body), min, max);
      return;
    }
    const exits: number[] = [];
    for (let round = 0; round < (max === UNBOUNDED ? min - 1 : max); round++) {
      if (round >= min) exits.push(this.optionalExit(lazy));
      this.term(body);
    }
    if (max === UNBOUNDED) {
      if (min === 0) exits.push(this.optionalExit(lazy));
      const start = this.code.length;
      const slot = this.emitWithSlot(OP.note);
      this.term(body);
      // An iteration that matched nothing is the last.
      const moved = this.branch(OP.jumpIfMoved, slot);
      exits.push(this.branch(OP.jump));
      this.patch([moved]);
      exits.push(this.optionalExit(lazy));
      this.emit(OP.jump, start);
    }
    this.patch(exits);
  }

  /** A choice between going on and leaving, which a lazy repeat tries first. */
  private optionalExit(lazy: boolean): number {
    const other = this.branch(OP.fork);
    if (!lazy) return other;
    const exit = this.branch(OP.jump);
    this.patch([other]);
    return exit;
  }

  private capture(group: number, body: Term): void {
    const slot = this.emitWithSlot(OP.note);
    this.openGroups.push({ group, slot });
    this.term(body);
    this.openGroups.pop();
    this.emit(OP.capture, group, slot);
  }

  private accept(): void {
    for (const { group, slot } of this.openGroups) this.emit(OP.capture, group, slot);
    this.emit(OP.match);
  }

  private atomically(write: () => void): void {
    const mark = this.emitWithSlot(OP.mark);
    write();
    this.emit(OP.cut, mark);
  }

  private look(look: Look): void {
    if (look.negated) {
      this.conditional({ ...look, negated: false }, NEVER, EMPTY);
      return;
    }
    const slot = this.emitWithSlot(OP.note);
    this.atomically(() => this.term(look.body));
    this.emit(OP.rewind, slot);
  }

  private conditional(test: Term, yes: Term, no: Term): void {
    let otherwise = 0;
    this.atomically(() => {
      otherwise = this.branch(OP.fork);
      this.term(test);
    });
    this.term(yes);
    const exit = this.branch(OP.jump);
    this.patch([otherwise]);
    this.term(no);
    this.patch([exit]);
  }

  private sameText({ groups, ignoreCase }: SameText): void {
    const found = groups.map((group) => this.branch(OP.jumpIfSet, group));
    this.emit(OP.fail);
    const exits = groups.map((group, at) => {
      this.patch([found[at]]);
      this.emit(OP.sameText, group, Number(ignoreCase));
      return this.branch(OP.jump);
    });
    this.patch(exits);
  }
}
