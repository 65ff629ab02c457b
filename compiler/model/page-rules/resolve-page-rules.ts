import { LIST_SYNTAX_CODES } from '../../../grammar/lists/codes.ts';
import { type Diagnostic, diagnose } from '../../../grammar/source/diagnostic.ts';
import type { FileOfKind } from '../../load/load-project.ts';
import { compilePageRule, type PageRule } from './page-rule.ts';
import { BadArgument, Skip } from './refusal.ts';

/** The page rules of one list. Those that are not carried out are counted in `skipped`, by heading. */
export function resolvePageRules(
  file: FileOfKind<'list'>,
  skipped: Map<string, number>,
  diagnostics: Diagnostic[],
): PageRule[] {
  const rules: PageRule[] = [];
  for (const line of file.ast.lines) {
    if (line.kind !== 'CosmeticRule') continue;
    try {
      if (file.allows && !line.exception) throw new Skip('page rule in an allowlist');
      rules.push(compilePageRule(line));
    } catch (error) {
      if (error instanceof Skip) skipped.set(error.message, (skipped.get(error.message) ?? 0) + 1);
      else if (!(error instanceof BadArgument)) throw error;
      else diagnostics.push(diagnose(file.source, LIST_SYNTAX_CODES.badListLine, error.range, error.message));
    }
  }
  return rules;
}
