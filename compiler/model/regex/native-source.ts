import type { Anchor } from '../../../runtime/engine/regex/bytecode.ts';
import {
  ALL_BYTES,
  ASCII_LETTERS,
  type ByteSet,
  complement,
  foldLikeJavaScript,
  LATIN1_LETTERS,
  membersOf,
  NO_BYTES,
  overlap,
  perSet,
} from './byte-set.ts';
import { mergeRanges } from './code-ranges.ts';
import { contains, type Repeat, type Term, type Text, UNBOUNDED } from './term.ts';

interface NativeSource {
  readonly source: string;
  readonly ignoreCase: boolean;
  /** The number that each group of the term has in `source`. */
  readonly groupNumbers: ReadonlyMap<number, number>;
}

// No flag but `i` is ever used, so `^` and `$` are the very ends of the subject.
const ANCHOR_SOURCES: Readonly<Record<Exclude<Anchor, 'search-start'>, string>> = {
  start: '^',
  end: '$',
  'end-or-final-newline': '(?=\\n?$)',
  'line-start': '(?:^|(?<=\\n)(?!$))',
  'line-end': '(?![^\\n])',
  boundary: '\\b',
  'not-boundary': '\\B',
};

/** Writes a term that fits V8. There is no source if a back-reference needs a case rule that V8 does not have. */
export function toNativeSource(term: Term): NativeSource | undefined {
  const ignoreCase = !contains(term, changedByFlag);
  const needsFlag = (found: Term): boolean =>
    found.type === 'same-text' && found.ignoreCase && overlap(found.bytes, ASCII_LETTERS);
  if (!ignoreCase && contains(term, needsFlag)) return undefined;
  const writer = new SourceWriter(ignoreCase);
  return { source: writer.write(term), ignoreCase, groupNumbers: writer.groupNumbers };
}

/** Whether JavaScript's flag `i`, which also pairs letters above 127, would let the term match more. */
function changedByFlag(term: Term): boolean {
  switch (term.type) {
    case 'text':
      return /[\xc0-\xfe]/.test(term.text) || (!term.ignoreCase && /[a-z]/i.test(term.text));
    case 'set':
      return !isClosedUnderFlag(term.bytes);
    case 'same-text':
      return overlap(term.bytes, term.ignoreCase ? LATIN1_LETTERS : LATIN1_LETTERS | ASCII_LETTERS);
    default:
      return false;
  }
}

const isClosedUnderFlag = perSet((bytes) => foldLikeJavaScript(bytes) === bytes);

class SourceWriter {
  readonly groupNumbers = new Map<number, number>();
  private readonly ignoreCase: boolean;
  private groupCount = 0;

  constructor(ignoreCase: boolean) {
    this.ignoreCase = ignoreCase;
  }

  write(term: Term): string {
    switch (term.type) {
      case 'text':
        return this.text(term);
      case 'set':
        return classSource(term.bytes);
      case 'sequence':
        return term.terms
          .map((item) => (item.type === 'choice' ? `(?:${this.write(item)})` : this.write(item)))
          .join('');
      case 'choice':
        return term.terms.map((branch) => this.write(branch)).join('|');
      case 'repeat':
        return this.atom(term.body) + quantifier(term);
      case 'capture':
        this.groupNumbers.set(term.group, ++this.groupCount);
        return `(${this.write(term.body)})`;
      case 'atomic': {
        // Nothing backtracks into a lookahead.
        const group = ++this.groupCount;
        return `(?=(${this.write(term.body)}))(?:\\${group})`;
      }
      case 'look':
        return `(?${term.behind ? '<' : ''}${term.negated ? '!' : '='}${this.write(term.body)})`;
      case 'anchor':
        return term.anchor === 'search-start' ? '' : ANCHOR_SOURCES[term.anchor];
      case 'same-text':
        return `(?:\\${this.groupNumbers.get(term.groups[0])})`;
      default:
        return '';
    }
  }

  private atom(term: Term): string {
    const single = term.type === 'set' || term.type === 'capture' || (term.type === 'text' && term.text.length === 1);
    return single ? this.write(term) : `(?:${this.write(term)})`;
  }

  private text({ text, ignoreCase }: Text): string {
    if (!ignoreCase || this.ignoreCase) return text.replace(/[^ -~]|[$()*+.?[\\\]^{|}]/g, escaped);
    return text.replace(/[^ -~]|[$()*+.?[\\\]^a-}]/g, (character) =>
      /[a-z]/.test(character) ? `[${character}${character.toUpperCase()}]` : escaped(character),
    );
  }
}

function quantifier({ min, max, lazy }: Repeat): string {
  const endless = ['*', '+'][min] ?? `{${min},}`;
  const bounded = min === 0 && max === 1 ? '?' : `{${min},${max}}`;
  return (max === UNBOUNDED ? endless : bounded) + (lazy ? '?' : '');
}

function escaped(character: string): string {
  if (character === '\n') return '\\n';
  if (/[ -~]/.test(character)) return `\\${character}`;
  return `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`;
}

/** RE2 reads neither `[]` nor `[^]`. */
export const classSource = perSet((bytes) => {
  if (bytes === NO_BYTES) return `[^${classMembers(ALL_BYTES)}]`;
  const listed = `[${classMembers(bytes)}]`;
  const negated = `[^${classMembers(complement(bytes))}]`;
  return bytes === ALL_BYTES || listed.length <= negated.length ? listed : negated;
});

function classMembers(bytes: ByteSet): string {
  const member = (byte: number): string => String.fromCharCode(byte).replace(/[^ -~]|[-[\\\]^]/, escaped);
  return mergeRanges(membersOf(bytes).map((byte) => [byte, byte]))
    .map(([from, to]) => (from === to ? member(from) : `${member(from)}-${member(to)}`))
    .join('');
}
