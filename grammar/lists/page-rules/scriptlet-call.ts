import { type Fragment, rangeIn } from '../../source/logical-lines.ts';
import type { Word } from '../../source/nodes.ts';
import type { ScriptletCall } from './ast.ts';
import { PageRuleSyntaxError } from './syntax-error.ts';

const OPENING = '+js(';

/** Quotes group an argument only if the closing one ends it. */
const ARGUMENT = /[ \t]*(?:(["'`])((?:\\.|(?!\1)[^\\])*)\1[ \t]*|((?:\\.|\\$|[^,\\])*))(,|$)/sy;

export function parseScriptletCall(body: Fragment): ScriptletCall {
  const { text, start, end } = body;
  if (!text.endsWith(')')) throw new PageRuleSyntaxError('expected ")" at the end of the rule', body);
  const inside = text.slice(0, -1);
  const words: Word[] = [];
  ARGUMENT.lastIndex = OPENING.length;
  for (let found = ARGUMENT.exec(inside); found; found = found[4] ? ARGUMENT.exec(inside) : null) {
    const [whole, quote, quoted, bare, comma] = found;
    const value = quote ? withoutEscapes(quoted, quote) : withoutEscapes(trimBlanks(bare), ',');
    const from = found.index + Math.max(0, whole.search(/[^ \t]/));
    const to = from + trimBlanks(whole.slice(0, whole.length - comma.length)).length;
    words.push({ kind: 'Word', text: value, ...rangeIn(body, from, to) });
  }
  const [name, ...rest] = words;
  return { kind: 'ScriptletCall', name: name.text === '' ? undefined : name, arguments: rest, start, end };
}

/** `trim` would also take the byte 0xA0, which can end a UTF-8 character. */
const trimBlanks = (text: string): string => text.replace(/^[ \t]+|(?<![ \t])[ \t]+$/g, '');

/** Only the separator loses its backslash. */
function withoutEscapes(text: string, separator: string): string {
  return text.replace(/\\(.)/gs, (pair, escaped) => (escaped === separator ? escaped : pair));
}
