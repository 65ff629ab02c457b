export const CONFDIR_OPTION = ['--confdir <dir>', "look for a config's files here, whatever its confdir says"] as const;

export const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** The end of a command's help. Each line is what follows "privet". */
export function examples(...lines: string[]): string {
  return `\n${lines.length > 1 ? 'Examples' : 'Example'}:\n${lines.map((line) => `  privet ${line}`).join('\n')}`;
}
