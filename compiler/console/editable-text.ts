import { isUtf8 } from 'node:buffer';
import { decodeBytes, encodeBytes } from '../../grammar/source/encoding.ts';
import { displayText } from '../../runtime/base/byte-string.ts';
import { ApiError, UNPROCESSABLE } from './api-error.ts';

const LINE_END = /(\r\n?|\n)/;
/** A file that is not UTF-8 is shown as Windows-1252. That maps bytes one to one, so any code page survives a save. */
const CHARACTERS = Array.from({ length: 256 }, (_, byte) => displayText(String.fromCharCode(byte)));
const BYTES = new Map(CHARACTERS.map((character, byte) => [character, String.fromCharCode(byte)]));

/** A file as Unicode text for the editor, with a function that restores its encoding and line ends. */
interface EditableText {
  /** With `\n` for every line end. */
  readonly text: string;
  encode(edited: string): Buffer;
}

export function editableText(bytes: Uint8Array): EditableText {
  const { text: byteString, encoding } = decodeBytes(bytes);
  const isUnicode = isUtf8(Buffer.from(byteString, 'latin1'));
  const original = displayText(byteString);
  return {
    text: original.replace(/\r\n?/g, '\n'),
    encode(edited) {
      const text = withLineEndsOf(original, edited);
      return encodeBytes(isUnicode ? Buffer.from(text).toString('latin1') : toCodePage(text), encoding);
    },
  };
}

/** A line that the file had keeps its line end, and a new one gets that of the file's first line. */
function withLineEndsOf(original: string, edited: string): string {
  const parts = original.split(LINE_END);
  const endsByLine = new Map<string, string[]>();
  for (let index = parts.length - 3; index >= 0; index -= 2) {
    const ends = endsByLine.get(parts[index]) ?? [];
    ends.push(parts[index + 1]);
    endsByLine.set(parts[index], ends);
  }
  const lines = edited.split(/\r\n?|\n/);
  const last = lines.pop();
  let previous = '';
  const ended = lines.map((line) => {
    const end = endsByLine.get(line)?.pop() ?? parts[1] ?? '\n';
    // A line feed right after a carriage return would join it, and lose the empty line.
    previous = previous === '\r' && line === '' && end === '\n' ? '\r' : end;
    return line + previous;
  });
  return ended.join('') + last;
}

function toCodePage(text: string): string {
  return text.replace(/[^\0-\x7f]/gu, (character) => {
    const byte = BYTES.get(character);
    if (byte !== undefined) return byte;
    throw new ApiError(UNPROCESSABLE, `The file is not in UTF-8, and its encoding has no "${character}".`);
  });
}
