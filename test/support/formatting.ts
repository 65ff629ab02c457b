import assert from 'node:assert/strict';
import { type FileKind, parseAs } from '../../compiler/load/parse-input.ts';
import { formatSource } from '../../grammar/format/format.ts';
import { SourceText } from '../../grammar/source/source-text.ts';

/** These take and give byte strings. */
export const parsed = (kind: FileKind, text: string) => parseAs(kind, new SourceText(Buffer.from(text, 'latin1')));

export function formatted(kind: FileKind, text: string) {
  const { source, ast } = parsed(kind, text);
  assert.ok(ast.kind !== 'ListFile');
  return formatSource(source, ast);
}

/** The tree without its layout: no ranges, and no blanks after a comment or in a special header. */
function meaningOf(kind: FileKind, text: string) {
  return JSON.stringify(parsed(kind, text).ast, (key, value) => {
    if (key === 'start' || key === 'end') return undefined;
    if (value?.kind === 'Comment') return value.text.trimEnd();
    return key === 'header' && value.kind === 'Word' ? value.text.replace(/\s/g, '').toLowerCase() : value;
  });
}

/** Formats, and holds the result to the same tree, the same comments and a stable second run. */
export function assertFormatsSafely(kind: FileKind, text: string) {
  const result = formatted(kind, text);
  assert.ok(
    meaningOf(kind, result) === meaningOf(kind, text),
    `the meaning changed: ${JSON.stringify(result.slice(0, 500))}`,
  );
  assert.ok(formatted(kind, result) === result, `a second run differs: ${JSON.stringify(result.slice(0, 500))}`);
  return result;
}
