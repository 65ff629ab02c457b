import { tokenize, tokenNames } from 'css-tree/tokenizer';

export interface CssToken {
  /** As the CSS syntax standard names it: `ident-token`, `(-token`. */
  readonly type: string;
  readonly text: string;
}

const CLOSERS: Readonly<Record<string, string>> = { 'function-token': ')', '(-token': ')', '[-token': ']' };
const WHOLE_STRING = /^(["'])(?:\\.|(?!\1)[^\\])*\1$/s;

const REFUSED: Readonly<Record<string, string>> = {
  'comment-token': 'a comment',
  '{-token': 'a brace',
  '}-token': 'a brace',
  'at-keyword-token': 'an at-rule',
  'url-token': 'a URL',
  'bad-url-token': 'a URL',
  'bad-string-token': 'an unclosed string',
  'CDO-token': 'a comment',
  'CDC-token': 'a comment',
};

/**
 * The tokens of a piece of CSS, or why it is refused. CSS closes whatever is left open at the end of its input, which
 * in a style sheet would swallow the next rule.
 */
export function selfContainedTokens(css: string): CssToken[] | { readonly fault: string } {
  const tokens: CssToken[] = [];
  tokenize(css, (type, start, end) => tokens.push({ type: tokenNames[type], text: css.slice(start, end) }));
  const open: string[] = [];
  for (const { type, text } of tokens) {
    if (type in REFUSED) return { fault: `${REFUSED[type]} is not allowed here` };
    if (type === 'string-token' && !WHOLE_STRING.test(text)) return { fault: 'a string is not closed' };
    if (type in CLOSERS) open.push(CLOSERS[type]);
    else if ((text === ')' || text === ']') && open.pop() !== text) return { fault: `"${text}" closes nothing` };
  }
  return open.length > 0 ? { fault: `expected "${open.at(-1)}"` } : tokens;
}

const hexEscape = (character: string): string => `\\${character.codePointAt(0)?.toString(16)} `;

/** In ASCII, so that it means the same in any encoding, and without a `<` that could end a style element. */
export const asciiCss = (css: string): string => css.replace(/[^ -;=-~]/gu, hexEscape);

export const cssString = (value: string): string => `"${asciiCss(value.replace(/["\\]/g, '\\$&'))}"`;

export function cssIdentifier(name: string): string {
  if (name === '-') return '\\-';
  const escaped = (character: string): string =>
    /[!-/:;=-~]/.test(character) ? `\\${character}` : hexEscape(character);
  return name.replace(/(?<=^-?)\d|[^\w-]/gu, escaped);
}
