import type { ListFile } from '../../grammar/lists/ast.ts';
import { LIST_SYNTAX_CODES } from '../../grammar/lists/codes.ts';
import type { Diagnostic } from '../../grammar/source/diagnostic.ts';

/** For one list, with the includes of its includes. */
export const MAX_INCLUDES = 200;

/** A list is someone else's text, so as in uBlock Origin it may include only what lies beside or below it. */
export function isBesideList(name: string): boolean {
  return !/^(?:[a-z][a-z\d+.-]*:|[/\\])|(?:\.|%2e){2}/i.test(name);
}

/** Unlike a whole list, an included part may be empty or have nothing but comments. */
export function diagnosticsOfPart({
  ast,
  diagnostics,
}: {
  ast: ListFile;
  diagnostics: readonly Diagnostic[];
}): readonly Diagnostic[] {
  return ast.lines.length > 0
    ? diagnostics
    : diagnostics.filter(({ code }) => code !== LIST_SYNTAX_CODES.notAList.code);
}
