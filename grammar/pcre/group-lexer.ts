import type { IToken } from 'chevrotain';
import type { PcreGroupType, PcreReference, PcreStateTest, PcreVerbName } from './ast.ts';
import type { Cursor } from './cursor.ts';
import { applyFlags, FLAG_LETTERS, type LexerFlags } from './flags.ts';
import { Atom, Condition, ConditionalOpen, GroupClose, GroupOpen, Marker, token } from './tokens.ts';

/** PCRE's own limit. It also keeps every walk of the tree far from the end of the stack. */
export const MAX_GROUP_NESTING = 250;
const MAX_NAME_LENGTH = 128;
const HIGHEST_CALLOUT = 255;

const GROUP_TYPES: Readonly<Record<string, PcreGroupType>> = {
  '|': 'branch-reset',
  '>': 'atomic',
  '=': 'lookahead',
  '!': 'negative-lookahead',
  '<=': 'lookbehind',
  '<!': 'negative-lookbehind',
};
/** PCRE2's names for the same groups, as in `(*atomic:…)`. */
const NAMED_GROUP_TYPES = new Map<string, PcreGroupType>([
  ['atomic', 'atomic'],
  ['pla', 'lookahead'],
  ['positive_lookahead', 'lookahead'],
  ['nla', 'negative-lookahead'],
  ['negative_lookahead', 'negative-lookahead'],
  ['plb', 'lookbehind'],
  ['positive_lookbehind', 'lookbehind'],
  ['nlb', 'negative-lookbehind'],
  ['negative_lookbehind', 'negative-lookbehind'],
]);
/** Each is tried after the opening bracket. */
const UNSUPPORTED_GROUPS: readonly (readonly [opening: RegExp, construct: string])[] = [
  [/\?<?\*|\*(?:napl[ab]|non_atomic_positive_look(?:ahead|behind)):/y, 'a non-atomic lookaround'],
  [/\*(?:a?sr|(?:atomic_)?script_run):/y, 'a script run'],
  [/\*(?:scs|scan_substring):/y, 'a substring scan'],
  [/\?\[/y, 'an extended class (?[…])'],
  [/\?(?:R|[+-]?\d+|(?:&|P>)\w+)\(/y, 'a call that returns groups'],
  [/\?\(VERSION>?=/y, "a condition on PCRE2's version"],
];
const LOOKAROUND = /\((?:\?<?[=!*]|\*(?:(?:nap|p|n)l[ab]|\w+_look(?:ahead|behind)):)/y;
/** A number, or a text in delimiters, within which the closing one is doubled. */
const CALLOUT = /C(\d*|([`'"^%#$])(?:\2\2|(?!\2).)*\2|\{(?:\}\}|[^}])*\})\)/sy;
const VERBS: readonly PcreVerbName[] = ['ACCEPT', 'COMMIT', 'FAIL', 'MARK', 'PRUNE', 'SKIP', 'THEN'];
const VERB_SHORT_FORMS: Readonly<Record<string, string>> = { F: 'FAIL', '': 'MARK' };

interface Scope extends LexerFlags {
  /** Of a branch-reset group: the number from which each branch counts, and the highest one reached. */
  reset?: { readonly from: number; highest: number };
}

/** Reads all that begins with a round bracket, and numbers the groups. */
export class GroupLexer {
  count = 0;
  scope: Scope;
  private readonly outerScopes: Scope[] = [];
  private readonly cursor: Cursor;
  private numbersByName: Map<string, number> | undefined;

  constructor(cursor: Cursor, extended: boolean) {
    this.cursor = cursor;
    this.scope = {
      extended,
      extendedClasses: false,
      namedCapturesOnly: false,
      strictEscapes: false,
      duplicateNames: false,
    };
  }

  /** Starts after the bracket. */
  open(tokens: IToken[]): void {
    const cursor = this.cursor;
    if (cursor.sees(/[*?]/y)) {
      for (const [opening, construct] of UNSUPPORTED_GROUPS) if (cursor.take(opening)) cursor.unsupported(construct);
    }
    const typeName = cursor.take(/\*([a-z_]+):/y)?.[1];
    if (typeName) tokens.push(this.group(NAMED_GROUP_TYPES.get(typeName) ?? cursor.fail('unknown kind of group')));
    else if (cursor.take(/\*(?=[a-z:])/iy)) tokens.push(this.verb());
    else if (!cursor.skip('?')) tokens.push(this.scope.namedCapturesOnly ? this.group('plain') : this.capture());
    else if (cursor.peek() === '(') this.conditional(tokens);
    else tokens.push(this.extension());
  }

  nextBranch(): void {
    const { reset } = this.scope;
    if (!reset) return;
    reset.highest = Math.max(reset.highest, this.count);
    this.count = reset.from;
  }

  close(): IToken {
    this.count = Math.max(this.count, this.scope.reset?.highest ?? 0);
    this.scope = this.outerScopes.pop() ?? this.cursor.fail('this ) closes no group');
    return token(GroupClose, this.cursor.range);
  }

  /** `target` is a name, a number, or a number with a sign, which counts from the last group opened. */
  reference(use: PcreReference['use'], target: string): PcreReference {
    const cursor = this.cursor;
    if (!/^[+-]?\d+$/.test(target)) {
      return { kind: 'PcreReference', use, group: this.checkedName(target), ...cursor.range };
    }
    const number = Number(target);
    const relative = /^[+-]/.test(target);
    if (number === 0 && (relative || use !== 'call')) cursor.fail('there is no group 0 to refer to');
    const group = relative ? this.count + number + (number < 0 ? 1 : 0) : number;
    if (relative && group < 1) cursor.fail('this refers to a group that does not exist');
    return { kind: 'PcreReference', use, group, ...cursor.range };
  }

  private enter(): void {
    if (this.outerScopes.length >= MAX_GROUP_NESTING) {
      this.cursor.fail(`groups are nested more than ${MAX_GROUP_NESTING} deep`);
    }
    this.outerScopes.push(this.scope);
    this.scope = { ...this.scope, reset: undefined };
  }

  private capture(): IToken {
    this.enter();
    const { start, end } = this.cursor.range;
    return token(GroupOpen, { type: 'capture', number: ++this.count, start, end });
  }

  private namedCapture(name: string): IToken {
    const opening = this.capture();
    this.numbersByName ??= new Map();
    const earlier = this.numbersByName.get(this.checkedName(name)) ?? this.count;
    if (earlier !== this.count && !this.scope.duplicateNames) this.cursor.fail('two groups have this name');
    this.numbersByName.set(name, this.count);
    return token(GroupOpen, { ...opening.payload, name });
  }

  private checkedName(name: string): string {
    if (!/^[a-z_]\w*$/i.test(name) || name.length > MAX_NAME_LENGTH) {
      this.cursor.fail(`a group's name is up to ${MAX_NAME_LENGTH} letters, digits and _, and starts with no digit`);
    }
    return name;
  }

  /** What follows `(?`. */
  private extension(): IToken {
    const cursor = this.cursor;
    const flags = cursor.take(FLAG_LETTERS);
    if (flags) return this.flagChange(flags[1], flags[2] === ':');
    const symbol = cursor.take(/[|>]|<?[=!]/y)?.[0];
    if (symbol) return this.group(GROUP_TYPES[symbol]);
    const named = cursor.take(/P?<(\w*)>|'(\w*)'/y);
    if (named) return this.namedCapture(named[1] ?? named[2]);
    const sameText = cursor.take(/P=(\w*)\)/y);
    if (sameText) return token(Atom, this.reference('text', this.checkedName(sameText[1])));
    const call = cursor.take(/(?:R|([+-]?\d+)|(?:&|P>)(?!\d)(\w*))\)/y);
    if (call) return token(Atom, this.reference('call', call[1] ?? call[2] ?? '0'));
    const callout = cursor.take(CALLOUT);
    if (!callout || Number(callout[1]) > HIGHEST_CALLOUT) cursor.fail('PCRE knows no such group after (?');
    return token(Marker, { kind: 'PcreVerb', name: 'CALLOUT', argument: callout?.[1] ?? '', ...cursor.range });
  }

  private group(type: PcreGroupType): IToken {
    this.enter();
    if (type === 'branch-reset') this.scope.reset = { from: this.count, highest: this.count };
    return token(GroupOpen, { type, ...this.cursor.range });
  }

  private flagChange(letters: string, opensGroup: boolean): IToken {
    if (opensGroup) this.enter();
    const flags = applyFlags(this.cursor, letters, this.scope);
    const { start, end } = this.cursor.range;
    if (!opensGroup) return token(Marker, { kind: 'PcreFlagChange', flags, start, end });
    return token(GroupOpen, letters ? { type: 'plain', flags, start, end } : { type: 'plain', start, end });
  }

  private conditional(tokens: IToken[]): void {
    const cursor = this.cursor;
    this.enter();
    tokens.push(token(ConditionalOpen, cursor.range));
    cursor.tokenStart = cursor.offset;
    // A lookaround is read as any other group is.
    if (cursor.sees(LOOKAROUND)) return;
    if (!cursor.sees(/\(\?C/y)) tokens.push(token(Condition, this.condition()));
    else {
      cursor.skip('(?');
      if (!cursor.take(CALLOUT) || !cursor.sees(LOOKAROUND)) cursor.fail('a lookaround must follow this callout');
    }
  }

  private condition(): PcreReference | PcreStateTest {
    const cursor = this.cursor;
    const state = cursor.take(/\((DEFINE|R\d*|R&\w+)\)/y);
    if (state) return { kind: 'PcreStateTest', text: state[1], ...cursor.range };
    const match = cursor.take(/\((?:([+-]\d+|\w+)|<(?!\d)(\w+)>|'(?!\d)(\w+)')\)/y);
    if (!match) return cursor.fail("a condition is a group's number or name, or a lookaround");
    return this.reference('is-set', match[1] ?? match[2] ?? match[3]);
  }

  private verb(): IToken {
    const cursor = this.cursor;
    const [, word, argument = ''] = cursor.take(/([A-Z]*)(?::([^)]*))?\)/y) ?? cursor.fail('unknown verb');
    const name = VERBS.find((verb) => verb === (VERB_SHORT_FORMS[word] ?? word)) ?? cursor.fail('unknown verb');
    if (name === 'MARK' && !argument) cursor.fail('(*MARK) needs a name');
    return token(name === 'ACCEPT' ? Atom : Marker, { kind: 'PcreVerb', name, argument, ...cursor.range });
  }
}
