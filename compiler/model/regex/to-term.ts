import type * as ast from '../../../grammar/pcre/ast.ts';
import { CaptureGroups, isLookaround, isLookbehind } from '../../../grammar/pcre/walk.ts';
import { Widths } from '../../../grammar/pcre/widths.ts';
import type { Range } from '../../../grammar/source/source-text.ts';
import type { Anchor } from '../../../runtime/engine/regex/bytecode.ts';
import { variableIndex } from '../../../runtime/engine/regex/variables.ts';
import { Alphabet } from './alphabet.ts';
import { ALL_BYTES, type ByteSet, byteRange, foldAscii, overlap } from './byte-set.ts';
import { HIGHEST_CODE_POINT, negateRanges, rangesOf } from './code-ranges.ts';
import { allBytes, heaviestPath, mayBeEmpty, ownLength } from './measure.ts';
import { Refusal } from './refusal.ts';
import { childrenOf, choice, contains, EMPTY, NEVER, sequence, type Term, UNBOUNDED } from './term.ts';

/** Under `(*UTF8)` one class can become hundreds of byte sequences. This bounds their sum. */
const MAX_UTF8_SEQUENCES = 100_000;
/** How many groups may share the name or number that a reference gives. */
const MAX_GROUPS_PER_NAME = 100;

/** The bytes that a group can hold, and how many. */
interface Content {
  readonly held: ByteSet;
  readonly longest: number;
}

const ANY_CONTENT: Content = { held: ALL_BYTES, longest: UNBOUNDED };

const ANY_CHARACTER = [[0, HIGHEST_CODE_POINT]] as const;
const NOT_LINE_FEED = negateRanges(rangesOf('\n'));
const NOT_ASCII = byteRange(0x80, 0xff);
const UTF8_CONTINUATION: Term = { type: 'set', bytes: byteRange(0x80, 0xbf) };
const ESCAPED_ANCHORS = { A: 'start', Z: 'end-or-final-newline', z: 'end', G: 'search-start' } as const;
const OTHER_NEWLINES = ['CR', 'CRLF', 'ANY', 'ANYCRLF', 'NUL'];
const OTHER_SETTINGS = ['NOTEMPTY', 'NOTEMPTY_ATSTART', 'CASELESS_RESTRICT', 'TURKISH_CASING'];

const anchor = (name: Anchor): Term => ({ type: 'anchor', anchor: name });
const lookahead = (body: Term, negated: boolean): Term => ({ type: 'look', body, behind: false, negated });

/** Throws a `Refusal` for the few constructs that no engine here runs exactly as PCRE does. */
export function toTerm(pattern: ast.PcrePattern): Term {
  return new Translator(pattern).translate();
}

class Translator {
  private readonly pattern: ast.PcrePattern;
  private readonly alphabet: Alphabet;
  private readonly groups: CaptureGroups;
  private readonly widths: Widths;
  /** By number. */
  private readonly closedGroups: (Term | undefined)[] = [];
  private contents: Map<Term, Content> | undefined;
  /** The lookarounds and atomic groups around the current item. */
  private readonly enclosing: ast.PcreGroup[] = [];
  private flags: ast.PcreFlags;
  private sequences = 0;
  private firstVerb: Range | undefined;
  private firstCall: Range | undefined;

  constructor(pattern: ast.PcrePattern) {
    this.pattern = pattern;
    this.alphabet = new Alphabet(pattern.settings);
    this.groups = new CaptureGroups(pattern);
    this.widths = new Widths(this.groups, this.alphabet.utf8);
    this.flags = pattern.flags;
  }

  translate(): Term {
    const pattern = this.pattern;
    const newline = pattern.settings.find((setting) => OTHER_NEWLINES.includes(setting));
    if (newline) throw new Refusal(`the newline setting (*${newline})`, pattern);
    const setting = pattern.settings.find((name) => OTHER_SETTINGS.includes(name));
    if (setting) throw new Refusal(`the setting (*${setting})`, pattern);
    const term = choice(this.branches(pattern.branches));
    if (this.firstVerb && this.firstCall) throw new Refusal('a verb or \\K in a regex that recurses', this.firstVerb);
    if (this.firstVerb && mayCommitAtOnce(term)) throw new Refusal('(*COMMIT) before anything has matched', pattern);
    return this.alphabet.utf8 ? sequence([lookahead(UTF8_CONTINUATION, true), term]) : term;
  }

  /** A change of flags carries on into the later branches, and ends with the last. */
  private branches(branches: readonly ast.PcreBranch[], flags?: ast.PcreFlags): Term[] {
    const outer = this.flags;
    if (flags) this.flags = { ...outer, ...flags };
    const terms = branches.map(({ items }) => sequence(items.map((item) => this.item(item))));
    this.flags = outer;
    return terms;
  }

  private item(item: ast.PcreItem): Term {
    const ignoreCase = this.flags.ignoreCase ?? false;
    switch (item.kind) {
      case 'PcreLiteral':
        return this.counted(this.alphabet.literal(item.text, ignoreCase));
      case 'PcreDot':
        return this.counted(this.alphabet.anyOf(this.flags.dotAll ? ANY_CHARACTER : NOT_LINE_FEED));
      case 'PcreClass':
        return this.counted(this.alphabet.characterClass(item, ignoreCase));
      case 'PcreProperty':
        return this.counted(this.alphabet.characterClass({ members: [item], negated: false }, ignoreCase));
      case 'PcreShorthand':
        return this.counted(this.shorthand(item));
      case 'PcreAnchor':
        return this.anchor(item);
      case 'PcreRepeat':
        return this.repeat(item);
      case 'PcreGroup':
        return this.group(item);
      case 'PcreConditional':
        return this.conditional(item);
      case 'PcreReference':
        return this.reference(item, ignoreCase);
      case 'PcreVerb':
        return this.verb(item);
      case 'PcreVariable':
        if (this.enclosing.some(isLookbehind)) throw new Refusal('a variable inside a lookbehind', item);
        return { type: 'variable', index: variableIndex(item.name), ignoreCase };
      case 'PcreFlagChange':
        this.flags = { ...this.flags, ...item.flags };
        return EMPTY;
    }
  }

  private counted(characters: Term): Term {
    if (characters.type === 'choice') this.sequences += characters.terms.length;
    if (this.sequences > MAX_UTF8_SEQUENCES) throw new Refusal('a regex with so many Unicode classes', this.pattern);
    return characters;
  }

  private shorthand(item: ast.PcreShorthand): Term {
    const alphabet = this.alphabet;
    switch (item.letter) {
      case 'X':
        throw new Refusal('\\X', item);
      case 'C':
        if (alphabet.utf8) throw new Refusal('\\C under (*UTF8)', item);
        return alphabet.anyOf(ANY_CHARACTER);
      case 'N':
        return alphabet.anyOf(NOT_LINE_FEED);
      case 'R': {
        const single = this.pattern.settings.includes('BSR_ANYCRLF') ? rangesOf('\r\n') : alphabet.shorthand('v');
        return { type: 'atomic', body: choice([alphabet.literal('\r\n', false), alphabet.anyOf(single)]) };
      }
      default:
        return alphabet.anyOf(alphabet.shorthand(item.letter));
    }
  }

  private anchor(item: ast.PcreAnchor): Term {
    const { symbol } = item;
    switch (symbol) {
      case '^':
        return anchor(this.flags.multiline ? 'line-start' : 'start');
      case '$':
        return anchor(this.flags.multiline ? 'line-end' : 'end-or-final-newline');
      case 'b':
      case 'B':
        if (!this.alphabet.ucp) return anchor(symbol === 'b' ? 'boundary' : 'not-boundary');
        return choice(
          [true, false].map((before) =>
            sequence([this.wordAt('before', before), this.wordAt('after', before === (symbol === 'B'))]),
          ),
        );
      case '<':
        return this.wordAt('after', true);
      case '>':
        return this.wordAt('before', true);
      case 'K':
        if (this.enclosing.length > 0) throw new Refusal('\\K inside a lookaround or an atomic group', item);
        this.firstVerb ??= item;
        return { type: 'verb', verb: 'keep' };
      default:
        return anchor(ESCAPED_ANCHORS[symbol]);
    }
  }

  private wordAt(side: 'before' | 'after', wanted: boolean): Term {
    const word = this.counted(this.alphabet.anyOf(this.alphabet.shorthand('w')));
    if (side === 'after') return lookahead(word, !wanted);
    return { type: 'look', body: this.startingBack(1, word), behind: true, negated: !wanted };
  }

  private startingBack(count: number, body: Term): Term {
    return sequence([{ type: 'back', count, utf8: this.alphabet.utf8 }, body]);
  }

  private repeat({ item, min, max = UNBOUNDED, suffix }: ast.PcreRepeat): Term {
    const body = this.item(item);
    const lazy = suffix !== '+' && (suffix === '?') !== (this.flags.ungreedy ?? false);
    // Testing the same position again adds nothing, unless a lookaround reads groups that it has set.
    const looks = item.kind === 'PcreGroup' && isLookaround(item);
    const once = looks && !contains(body, (term) => 'groups' in term || term.type === 'call');
    const most = looks && max === UNBOUNDED ? min + 1 : max;
    const repeated = once ? repeat(body, Math.min(min, 1), Math.min(max, 1), lazy) : repeat(body, min, most, lazy);
    return suffix === '+' ? { type: 'atomic', body: repeated } : repeated;
  }

  private group(group: ast.PcreGroup): Term {
    const encloses = group.type === 'atomic' || isLookaround(group);
    const widths = isLookbehind(group) && group.branches.map((branch) => this.widths.ofBranch(branch));
    if (encloses) this.enclosing.push(group);
    const branches = this.branches(group.branches, group.flags);
    if (encloses) this.enclosing.pop();

    const negated = group.type.startsWith('negative');
    if (widths) {
      const body = choice(branches.map((branch, at) => this.startingBack(widths[at], branch)));
      return { type: 'look', body, behind: true, negated };
    }
    const body = choice(branches);
    if (group.type === 'atomic') return { type: 'atomic', body };
    if (group.number === undefined) return encloses ? lookahead(body, negated) : body;
    this.closedGroups[group.number] = body;
    return { type: 'capture', group: group.number, body };
  }

  private conditional({ condition, branches }: ast.PcreConditional): Term {
    if (condition.kind === 'PcreStateTest' && condition.text !== 'DEFINE') {
      throw new Refusal('a condition on recursion', condition);
    }
    const test = condition.kind === 'PcreStateTest' ? NEVER : this.item(condition);
    const [yes, no = EMPTY] = this.branches(branches);
    return { type: 'conditional', terms: [test, yes, no] };
  }

  private reference(item: ast.PcreReference, ignoreCase: boolean): Term {
    const found = this.groups.find(item.group);
    if (found.length > MAX_GROUPS_PER_NAME)
      throw new Refusal(`a reference to more than ${MAX_GROUPS_PER_NAME} groups`, item);
    const groups = [...new Set(found.map(({ number }) => number ?? 0))];
    if (item.use === 'is-set') return { type: 'is-set', groups };
    if (item.use === 'call') {
      this.firstCall ??= item;
      return { type: 'call', group: groups[0] ?? 0 };
    }
    const body = this.groups.find(groups[0]).length === 1 && groups.length === 1 && this.closedGroups[groups[0]];
    const { held, longest } = body ? this.contentOf(body) : ANY_CONTENT;
    if (ignoreCase && (this.alphabet.utf8 || this.alphabet.ucp) && overlap(held, NOT_ASCII)) {
      throw new Refusal('a back-reference that ignores the case of UTF-8 text', item);
    }
    return { type: 'same-text', groups, ignoreCase, bytes: ignoreCase ? foldAscii(held) : held, longest };
  }

  private contentOf(body: Term): Content {
    this.contents ??= new Map();
    const content = this.contents.get(body) ?? { held: allBytes(body), longest: heaviestPath(body, ownLength) };
    this.contents.set(body, content);
    return content;
  }

  private verb(item: ast.PcreVerb): Term {
    const { name, argument } = item;
    if (name === 'FAIL') return NEVER;
    if (name === 'MARK' || name === 'CALLOUT') return EMPTY;
    if (name === 'THEN') throw new Refusal('(*THEN)', item);
    if (name === 'SKIP' && argument) throw new Refusal('(*SKIP) to a named mark', item);
    if (this.enclosing.length > 0) throw new Refusal(`(*${name}) inside a lookaround or an atomic group`, item);
    this.firstVerb ??= item;
    return { type: 'verb', verb: VERBS[name] };
  }
}

const VERBS = { ACCEPT: 'accept', COMMIT: 'commit', PRUNE: 'prune', SKIP: 'skip' } as const;

function repeat(body: Term, min: number, max: number, lazy: boolean): Term {
  if (min === 1 && max === 1) return body;
  // JavaScript's `?` would refuse an empty match of the body, so this one is written as a choice.
  if (max === 1 && mayBeEmpty(body)) return choice(lazy ? [EMPTY, body] : [body, EMPTY]);
  return { type: 'repeat', body, min, max, lazy };
}

/** What such a `(*COMMIT)` does depends on which starting places PCRE's optimiser happens to pass over. */
function mayCommitAtOnce(term: Term): boolean {
  if (term.type === 'verb') return term.verb === 'commit';
  if (term.type !== 'sequence') return childrenOf(term).some(mayCommitAtOnce);
  const firstNonEmpty = term.terms.findIndex((item) => !mayBeEmpty(item));
  return term.terms.slice(0, firstNonEmpty < 0 ? undefined : firstNonEmpty + 1).some(mayCommitAtOnce);
}
