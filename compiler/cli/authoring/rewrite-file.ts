import { encodeBytes } from '../../../grammar/source/encoding.ts';
import type { SourceText } from '../../../grammar/source/source-text.ts';
import { writeAtomically } from '../../../runtime/base/atomic-write.ts';
import { withErrorContext } from '../../../runtime/base/error-context.ts';

/** Replaces the file that `source` was read from by a byte string, in that file's own encoding. */
export function rewriteFile({ file, encoding }: SourceText, text: string): Promise<void> {
  return withErrorContext(`cannot write ${file}`, () => writeAtomically(file, encodeBytes(text, encoding)));
}
