import { styleText } from 'node:util';
import { CONTROL_CHARACTERS } from '../../../runtime/base/control-characters.ts';

export type Style = Parameters<typeof styleText>[0];
export type Paint = (style: Style, text: string) => string;

const CONTROL_PICTURES = 0x2400;

/** Text without escape sequences or line breaks. Each character stays one character, so columns stay aligned. */
export function printable(text: string): string {
  return text.replace(CONTROL_CHARACTERS, (character) => {
    if (character === '\t') return ' ';
    const code = character.charCodeAt(0);
    return code < 0x20 ? String.fromCharCode(CONTROL_PICTURES + code) : '\ufffd';
  });
}

export function painter(color: boolean): Paint {
  return (style, text) => (color ? styleText(style, text, { validateStream: false }) : text);
}

export function wantsColor(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY === true && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
}

/** "1 error", "12,000 errors". */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${count === 1 ? noun : plural}`;
}

/** At most about `length` characters. The middle goes, since a rule's pattern may be at either end of a line. */
export function shortened(text: string, length = 200): string {
  if (text.length <= length) return text;
  const [head, tail] = [text.slice(0, length / 2), text.slice(-length / 2)];
  return `${head.replace(/[\ud800-\udbff]$/, '')}…${tail.replace(/^[\udc00-\udfff]/, '')}`;
}
