/** A list's reason for a block is its own file name, and file names do not count as a change. */
export function withoutListName(actions: string): string {
  return actions.replace(/(?<=\+block\{Listed in )[^}]*(?=\.\})/, '');
}
