import { LIST_SYNTAX_CODES } from '../../../grammar/lists/codes.ts';
import { type Diagnostic, diagnose } from '../../../grammar/source/diagnostic.ts';
import type { FileOfKind } from '../../load/load-project.ts';
import { Memo } from '../memo.ts';
import { compilePageRule, type PageRule } from './page-rule.ts';
import { BadArgument, Skip } from './refusal.ts';

interface Resolved {
  readonly rules: readonly PageRule[];
  /** How many are not carried out, by heading. */
  readonly skipped: ReadonlyMap<string, number>;
}

const resolved = new Memo<Resolved>();

/** The page rules of one list. */
export function resolvePageRules(file: FileOfKind<'list'>, diagnostics: Diagnostic[]): Resolved {
  return resolved.get(file.ast, [file.allows], diagnostics, (found) => resolve(file, found));
}

function resolve(file: FileOfKind<'list'>, diagnostics: Diagnostic[]): Resolved {
  const rules: PageRule[] = [];
  const skipped = new Map<string, number>();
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
  return { rules, skipped };
}
