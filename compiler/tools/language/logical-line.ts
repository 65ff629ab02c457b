import type { ProjectFile } from '../../load/load-project.ts';

/** Where the line around an offset starts, going back over lines that end in a backslash. Lists have no such lines. */
export function logicalLineStart({ kind, source }: ProjectFile, offset: number): number {
  const continues = (line: number): boolean => source.slice(source.lineRange(line)).endsWith('\\');
  let line = source.lineAt(offset);
  while (kind !== 'list' && line > 1 && continues(line - 1)) line--;
  return source.lineRange(line).start;
}
