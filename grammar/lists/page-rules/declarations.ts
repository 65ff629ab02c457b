import { displayText } from '../../source/display-text.ts';
import type { Fragment } from '../../source/logical-lines.ts';
import { asciiCss, type CssToken, selfContainedTokens } from './css-tokens.ts';
import { PageRuleSyntaxError } from './syntax-error.ts';

/** Each of these can make the browser fetch something, or can disguise what does. */
const MAY_FETCH = /(?:url|image-set|image|src|expression)\(|\\|\/\*|\/\//i;

/** Checks the declarations of a style, and writes them afresh. */
export function readDeclarations(written: Fragment): string {
  const refuse = (message: string): never => {
    throw new PageRuleSyntaxError(message, written);
  };
  const css = displayText(written.text);
  const risky = MAY_FETCH.exec(css);
  if (risky) refuse(`a style cannot hold "${risky[0]}"`);
  const tokens = selfContainedTokens(css);
  if ('fault' in tokens) return refuse(tokens.fault);

  const declarations = splitAtSemicolons(tokens).map((declaration) => {
    const [, name, value] = /^([\w-]+) ?: ?(.+)$/s.exec(declaration) ?? refuse('expected "property: value"');
    return `${name}:${value.replace(/ ?! ?important$/i, '!important')}`;
  });
  return declarations.length > 0 ? asciiCss(declarations.join(';')) : refuse('the style is empty');
}

function splitAtSemicolons(tokens: readonly CssToken[]): string[] {
  const pieces = [''];
  for (const { type, text } of tokens) {
    if (type === 'semicolon-token') pieces.push('');
    else pieces[pieces.length - 1] += type === 'whitespace-token' ? ' ' : text;
  }
  return pieces.map((piece) => piece.trim()).filter(Boolean);
}
