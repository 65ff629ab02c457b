// The arguments of operators, which procedural rules and HTML filters read alike.
import type { Word } from '../../../grammar/source/nodes.ts';
import { displayText } from '../../../runtime/base/byte-string.ts';
import type { Pattern } from '../../../runtime/engine/page-rules/program.ts';
import { BadArgument } from './refusal.ts';

const QUOTED = /^(["'])((?:\\.|(?!\1)[^\\])*)\1$/s;
const REGEX = /^\/(.+)\/([imsu]*)$/s;
/** A name, which may be quoted or a regex, and any value. */
const ASSIGNMENT = /^("[^"]*"|'[^']*'|\/(?:\\.|[^/\\])+\/[imsu]*|[^=]+?)\s*(?:=\s*(.*))?$/s;

export const ANYTHING: Pattern = ['', ''];

export function unquoted(text: string): string {
  const [, quote, inside] = QUOTED.exec(text) ?? [];
  return (
    inside?.replace(/\\(.)/gs, (pair, escaped) => (escaped === quote || escaped === '\\' ? escaped : pair)) ?? text
  );
}

export const textOf = (argument: Word): string => unquoted(displayText(argument.text));

/** `/regex/flags`, or else a literal that must be a `part` of the subject or the `whole` of it. */
export function patternOf(written: string, extent: 'part' | 'whole', where: Word): Pattern {
  const [, source, flags] = REGEX.exec(written) ?? [];
  if (source === undefined) {
    const literal = written.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
    return [extent === 'whole' ? `^${literal}$` : literal, ''];
  }
  try {
    new RegExp(source, flags);
    return [source, flags];
  } catch (error) {
    throw new BadArgument(`the regex is invalid: ${String(error).split(': ').at(-1)?.toLowerCase()}`, where);
  }
}

/** `name` or `name=value`. */
export function assignmentOf(argument: Word): { name: string; value: Pattern | undefined } {
  const [, name, value] = ASSIGNMENT.exec(textOf(argument)) ?? [];
  if (name === undefined) throw new BadArgument('expected a name, or name=value', argument);
  return { name: unquoted(name), value: value ? patternOf(unquoted(value), 'whole', argument) : undefined };
}

function countOf(argument: Word, least: number, most: number): number {
  const count = /^\d+$/.test(argument.text) ? Number(argument.text) : -1;
  if (count < least || count > most) throw new BadArgument(`expected a number from ${least} to ${most}`, argument);
  return count;
}

export const ancestorOf = (argument: Word): number => countOf(argument, 1, 255);
export const lengthOf = (argument: Word): number => countOf(argument, 0, 2 ** 31 - 1);
