import { quote } from '../../../grammar/source/diagnostic.ts';
import type { SourceText } from '../../../grammar/source/source-text.ts';
import type { Checked } from '../../compile.ts';
import { applyFixes, type Fixable } from '../../tools/lint/apply-fixes.ts';
import { counted, printable } from '../../tools/report/terminal.ts';
import { rewriteFile } from './rewrite-file.ts';

const MAX_FIXES_LISTED = 20;

/** Applies the fixes that the diagnostics offer, and says what it changed. False if there were none. */
export async function fixFiles({ project, diagnostics }: Checked): Promise<boolean> {
  // A list may be compressed, or a download whose checksum is recorded.
  const rewritable = project.files.filter(({ kind }) => kind !== 'list');
  let fixedAny = false;
  for (const source of new Map(rewritable.map(({ source }) => [source.file, source])).values()) {
    const own = diagnostics.filter(({ file }) => file === source.file);
    const { text, applied } = applyFixes(source.text, own);
    if (applied.length === 0) continue;
    await rewriteFile(source, text);
    process.stderr.write(`${describeFixes(source, applied).map(printable).join('\n')}\n\n`);
    fixedAny = true;
  }
  return fixedAny;
}

function describeFixes(source: SourceText, applied: readonly Fixable[]): string[] {
  const listed = applied.slice(0, MAX_FIXES_LISTED).map(({ file, line, column, code, fix }) => {
    return `${file}:${line}:${column}: fixed: ${quote(source.slice(fix))} is now ${quote(fix.text)} [${code}]`;
  });
  const rest = applied.length - listed.length;
  return rest > 0 ? [...listed, `… and ${counted(rest, 'more fix', 'more fixes')} in ${source.file}`] : listed;
}
