import type { PcreClass, PcreClassMember, PcrePosixClass } from '../../../grammar/pcre/ast.ts';
import { isUtf8Setting } from '../../../grammar/pcre/pcre-lexer.ts';
import { lowerAscii } from '../../../runtime/base/byte-string.ts';
import { type ByteSet, byteRange, complement, foldAscii, NO_BYTES } from './byte-set.ts';
import { type CodeRange, HIGHEST_BYTE, HIGHEST_CODE_POINT, negateRanges, rangesOf } from './code-ranges.ts';
import { Refusal } from './refusal.ts';
import { choice, NEVER, sequence, type Term } from './term.ts';
import { foldUnicode, propertyRanges, utf8Sequences } from './unicode.ts';

const NAMED_SETS = new Map(
  Object.entries({
    alnum: '0-9A-Za-z',
    alpha: 'A-Za-z',
    ascii: '\0-\x7f',
    blank: '\t ',
    cntrl: '\0-\x1f\x7f',
    digit: '0-9',
    graph: '!-~',
    lower: 'a-z',
    print: ' -~',
    punct: '!-/:-@[-`{-~',
    space: '\t-\r ',
    upper: 'A-Z',
    word: '0-9A-Z_a-z',
    xdigit: '0-9A-Fa-f',
    horizontal: '\t \xa0\u1680\u180e\u2000-\u200a\u202f\u205f\u3000',
    vertical: '\n-\r\x85\u2028\u2029',
  }).map(([name, written]) => [name, rangesOf(written)]),
);
const SHORTHANDS: Readonly<Record<string, string>> = {
  d: 'digit',
  s: 'space',
  w: 'word',
  h: 'horizontal',
  v: 'vertical',
};
/** What `(*UCP)` puts in the place of a named set. */
const UCP_PROPERTIES: Readonly<Record<string, string>> = {
  alnum: 'Xan',
  alpha: 'L',
  digit: 'Nd',
  lower: 'Ll',
  space: 'Xsp',
  upper: 'Lu',
  word: 'Xwd',
};
const UCP_HEX_DIGITS = rangesOf('0-9A-Fa-f\uff10-\uff19\uff21-\uff26\uff41-\uff46');
const CASED_CATEGORIES = ['Lu', 'Ll', 'Lt'];
const UCP_SPECIAL_CASES = ['blank', 'cntrl', 'graph', 'print', 'punct'];

/** Turns characters and classes into bytes, under a pattern's settings `(*UTF8)` and `(*UCP)`. */
export class Alphabet {
  readonly utf8: boolean;
  readonly ucp: boolean;

  constructor(settings: readonly string[]) {
    this.utf8 = settings.some(isUtf8Setting);
    this.ucp = settings.includes('UCP');
  }

  literal(text: string, ignoreCase: boolean): Term {
    // Beyond ASCII, only k and s have a third form.
    if (this.utf8 && ignoreCase && /[ks\x80-\xff]/i.test(text)) {
      const code = Buffer.from(text, 'latin1').toString().codePointAt(0) ?? 0;
      return this.anyOf(foldUnicode([[code, code]]));
    }
    if (this.ucp && ignoreCase && /[\x80-\xff]/.test(text)) {
      return sequence([...Buffer.from(text, 'latin1')].map((code) => this.anyOf(foldUnicode([[code, code]]))));
    }
    return { type: 'text', text: ignoreCase ? lowerAscii(text) : text, ignoreCase };
  }

  /** Only the characters and ranges written in a class get their other case, not its named sets. */
  characterClass({ members, negated }: Pick<PcreClass, 'members' | 'negated'>, ignoreCase: boolean): Term {
    const written: CodeRange[] = [];
    const named: CodeRange[] = [];
    for (const member of members) {
      if (member.kind === 'PcreClassRange') written.push([member.from, member.to]);
      else named.push(...this.namedSet(member, ignoreCase));
    }
    if (this.utf8 || this.ucp) {
      const ranges = [...(ignoreCase ? foldUnicode(written) : written), ...named];
      return this.anyOf(negated ? negateRanges(ranges) : ranges);
    }
    const bytes = (ignoreCase ? foldAscii(toBytes(written)) : toBytes(written)) | toBytes(named);
    return { type: 'set', bytes: negated ? complement(bytes) : bytes };
  }

  /** `\d` and the like, by their letter. */
  shorthand(letter: string): CodeRange[] {
    const ranges = this.setCalled(SHORTHANDS[letter.toLowerCase()]);
    return letter in SHORTHANDS ? ranges : negateRanges(ranges);
  }

  anyOf(ranges: readonly CodeRange[]): Term {
    if (!this.utf8) return { type: 'set', bytes: toBytes(ranges) };
    const forms = utf8Sequences(ranges);
    const ascii: Term = { type: 'set', bytes: toBytes(forms.filter((form) => form.length === 1).flat()) };
    const longer = forms
      .filter((form) => form.length > 1)
      .map((form) => sequence(form.map((range) => ({ type: 'set', bytes: toBytes([range]) }))));
    return forms.length === 0 ? NEVER : choice(forms[0].length === 1 ? [ascii, ...longer] : longer);
  }

  private namedSet(member: Exclude<PcreClassMember, { kind: 'PcreClassRange' }>, ignoreCase: boolean): CodeRange[] {
    if (member.kind === 'PcreVariable') throw new Refusal('a variable inside a class', member);
    if (member.kind === 'PcreShorthand') return this.shorthand(member.letter);
    const ranges =
      member.kind === 'PcreProperty' ? this.property(member.name, ignoreCase) : this.posixClass(member, ignoreCase);
    return member.negated ? negateRanges(ranges) : ranges;
  }

  private posixClass(member: PcrePosixClass, ignoreCase: boolean): CodeRange[] {
    const { name } = member;
    if (this.ucp && UCP_SPECIAL_CASES.includes(name)) throw new Refusal(`[:${name}:] under (*UCP)`, member);
    if (this.ucp && name === 'xdigit') return UCP_HEX_DIGITS;
    if (this.ucp && name in UCP_PROPERTIES) return this.property(UCP_PROPERTIES[name], ignoreCase);
    return this.setCalled(ignoreCase && (name === 'upper' || name === 'lower') ? 'alpha' : name);
  }

  private setCalled(name: string): CodeRange[] {
    return this.ucp && name in UCP_PROPERTIES ? this.property(UCP_PROPERTIES[name]) : (NAMED_SETS.get(name) ?? []);
  }

  private property(name: string, ignoreCase = false): CodeRange[] {
    return propertyRanges(
      ignoreCase && CASED_CATEGORIES.includes(name) ? 'L&' : name,
      this.utf8 ? HIGHEST_CODE_POINT : HIGHEST_BYTE,
    );
  }
}

function toBytes(ranges: readonly CodeRange[]): ByteSet {
  let bytes = NO_BYTES;
  for (const [from, to] of ranges) if (from <= HIGHEST_BYTE) bytes |= byteRange(from, Math.min(to, HIGHEST_BYTE));
  return bytes;
}
