// What all dialects share below the level of rules: continued lines, invisible characters and comments.

import { type Fragment, rangeIn, sliceFragment, trimFragment } from '../source/logical-lines.ts';
import { FragmentList, readPhysicalLines } from '../source/physical-lines.ts';
import type { SourceText } from '../source/source-text.ts';
import type { ListFormat } from './ast.ts';
import { PAGE_RULE_MARK } from './page-rules/parse-page-rule.ts';

export const ADBLOCK_HEADER = /^\[(?:adblock|ublock|adguard)[^\]]*\]$/i;

/** The lines that are not blank: trimmed, joined where they continue, and without invisible characters. */
export function readListLines(source: SourceText): FragmentList {
  const physical = readPhysicalLines(source);
  const lines = source.text.includes(' \\') ? joinContinued(physical, source) : physical;
  if (source.text.search(INVISIBLE) < 0) return lines;
  const visible = new FragmentList(source.text, lines.length);
  for (let index = 0; index < lines.length; index++) {
    const line = withoutInvisibles(lines.at(index));
    if (line.text !== '') visible.push(line);
  }
  return visible;
}

/** A line that ends in a space and a backslash continues on the next, if that is indented by four spaces. */
function joinContinued(lines: FragmentList, source: SourceText): FragmentList {
  const joined = new FragmentList(source.text, lines.length);
  let pieces: Fragment[] = [];
  for (let index = 0; index < lines.length; index++) {
    const line = lines.at(index);
    const continues = line.text.endsWith(' \\') && index + 1 < lines.length;
    const gap = continues && source.text.slice(line.end, lines.at(index + 1).start);
    if (gap && /^\r?\n {4}[ \t]*$/.test(gap)) {
      pieces.push(trimFragment(sliceFragment(line, 0, line.text.length - 2)));
    } else if (pieces.length === 0) {
      joined.push(line);
    } else {
      joined.push(join([...pieces, line]));
      pieces = [];
    }
  }
  return joined;
}

function join(pieces: readonly Fragment[]): Fragment {
  const offsets = pieces.flatMap((piece) => Array.from(piece.text, (_, at) => rangeIn(piece, at, at + 1).start));
  const text = pieces.map((piece) => piece.text).join('');
  const start = offsets[0] ?? pieces[0].start;
  return { text, offsets, start, end: text === '' ? start : offsets[offsets.length - 1] + 1 };
}

// In UTF-8: the soft hyphen, zero-width and direction marks, and a byte-order mark; then the spaces outside ASCII.
const ZERO_WIDTH = String.raw`\xc2\xad|\xe2\x80[\x8b-\x8f\xaa-\xae]|\xe2\x81[\xa0-\xa9]|\xef\xbb\xbf`;
const SPACE = String.raw`\xc2[\x85\xa0]|\xe2\x80[\x80-\x8a\xa8\xa9\xaf]|\xe2\x81\x9f|\xe3\x80\x80`;
const INVISIBLE = new RegExp(`${ZERO_WIDTH}|(${SPACE})`, 'g');
const MAY_HAVE_INVISIBLES = /[\xc2\xe2\xe3\xef]/;

/** Text that was pasted from a web page brings these along. In the body of a page rule they may be meant. */
function withoutInvisibles(line: Fragment): Fragment {
  if (!MAY_HAVE_INVISIBLES.test(line.text)) return line;
  const found = [...line.text.matchAll(INVISIBLE)];
  if (found.length === 0) return line;
  const body = line.text.search(PAGE_RULE_MARK);
  let trailing = line.text.length;
  for (const { 0: text, index } of found.toReversed()) if (index + text.length === trailing) trailing = index;

  const pieces: Fragment[] = [];
  let from = 0;
  for (const { 0: text, 1: space, index } of found) {
    if (body >= 0 && index > body && index < trailing) continue;
    pieces.push(sliceFragment(line, from, index));
    if (space) pieces.push({ ...sliceFragment(line, index, index + 1), text: ' ' });
    from = index + text.length;
  }
  return trimFragment(join([...pieces, sliceFragment(line, from)]));
}

/** In Adblock syntax `##`, `#@#` and the like start a rule, but many lists also use `# ` for comments. */
const ADBLOCK_RULE_WITHOUT_HOSTS = /^(?:#@?[$?%]{0,2}#[^\s#]|###[^\s#])/;
/** Elsewhere `##` and `###` often start a heading. */
const PLAIN_RULE_WITHOUT_HOSTS = /^#@?#[.[][a-z_]/i;
const TRAILING_COMMENT = /[ \t](?:#|[!;](?=[ \t]|$))/;
const TRAILING_REMARK = /[ \t](?:[#;]|\/\/|!(?=[ \t]|$))/;

/** Where the line's comment starts, or -1. */
export function commentStart(text: string, format: ListFormat): number {
  const isAdblock = format === 'adblock';
  if (text[0] === '!' || (text[0] === '[' && ADBLOCK_HEADER.test(text))) return 0;
  if (text[0] === '#') return (isAdblock ? ADBLOCK_RULE_WITHOUT_HOSTS : PLAIN_RULE_WITHOUT_HOSTS).test(text) ? -1 : 0;
  if (text[0] === ';' && (!isAdblock || text[1] === ' ')) return 0;
  if (text.startsWith('//') && (!isAdblock || text[2] === ' ')) return 0;
  if (!/[ \t#;]/.test(text)) return -1;

  const blank = text.search(isAdblock ? TRAILING_COMMENT : TRAILING_REMARK);
  const code = blank < 0 ? text : text.slice(0, blank);
  // `example.com##.banner` hides an element. Cut at the `#`, it would block the whole site.
  if (PAGE_RULE_MARK.test(code) && !/^[\d.:]+[ \t]/.test(code)) return -1;
  // After names a comment needs no blank before it.
  const names =
    format === 'rpz'
      ? /^[^;"]*(?=;)/
      : isAdblock
        ? /^(?:[\d.:]+[ \t][\w. \t-]+|(?:@@)?\|\|[\w.-]+\^)(?=#)/
        : /^[\w.:* \t-]+(?=#)/;
  const attached = names.exec(code)?.[0].length;
  if (attached !== undefined) return attached;
  // A policy has semicolons, and a note may hold anything.
  return blank < 0 || (text[blank + 1] !== '#' && /[$,](?:csp|reason|replace)=/.test(code)) ? -1 : blank + 1;
}
