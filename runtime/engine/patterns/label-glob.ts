/** A byte, one of the three constants below, or the members of a class. */
export type GlobToken = number | ReadonlySet<number>;

export const STAR = -1;
export const ANY_BYTE = -2;
/** A class that is unclosed or ends in `-`. Reaching it fails the whole label. */
export const BROKEN_CLASS = -3;

export const hasWildcard = (text: string): boolean => /[*?[]/.test(text);

export function tokenizeGlob(label: string): GlobToken[] {
  const tokens: GlobToken[] = [];
  // A range starts at the last plain member, even that of an earlier class.
  let rangeStart = 'a'.charCodeAt(0);
  for (let at = 0; at < label.length; at++) {
    if (label[at] !== '[') {
      tokens.push(label[at] === '*' ? STAR : label[at] === '?' ? ANY_BYTE : label.charCodeAt(at));
      continue;
    }
    const members = new Set<number>();
    for (at++; label[at] !== ']'; at++) {
      if (at >= label.length || (label[at] === '-' && (label[at + 1] ?? ']') === ']')) return [...tokens, BROKEN_CLASS];
      if (label[at] === '-') {
        at++;
        for (let code = rangeStart; code <= label.charCodeAt(at); code++) members.add(code);
      } else {
        rangeStart = label.charCodeAt(at);
        members.add(rangeStart);
      }
    }
    tokens.push(members);
  }
  return tokens;
}

/**
 * Privoxy's wildcard match on `text[from..to]`. It is not a true glob: after a mismatch it goes back to the last star
 * in the pattern, but never back in the text, so `*aa` misses `aaa`. People's rules depend on that.
 */
export function matchesGlob(tokens: readonly GlobToken[], text: string, from: number, to: number): boolean {
  let next = 0;
  let mark = -1;
  for (let at = from; at < to; ) {
    if (next === tokens.length) {
      if (mark < 0) return false;
      next = mark;
    }
    if (tokens[next] === STAR) {
      mark = ++next;
      if (next === tokens.length) return true;
    }
    const token = tokens[next];
    if (token === BROKEN_CLASS) return false;
    const isClass = typeof token !== 'number';
    const code = text.charCodeAt(at);
    if (isClass ? token.has(code) : token === code || token === ANY_BYTE) {
      next++;
      at++;
    } else {
      if (mark < 0) return false;
      if (isClass || next === mark) at++;
      next = mark;
    }
  }
  return next === tokens.length || (next === tokens.length - 1 && tokens[next] === STAR);
}
