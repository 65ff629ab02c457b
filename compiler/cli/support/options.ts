export const CONFDIR_OPTION = ['--confdir <dir>', "look for a config's files here, whatever its confdir says"] as const;

export const STDIN_NAME_OPTION = [
  '--stdin-name <file>',
  'the file that "-" stands for: it gives the kind, and takes that file\'s place in a config',
] as const;

export const PAGE_OPTION = ['--page <url>', 'the page that makes the requests, for URLs that name none'] as const;
export const TYPE_OPTION = ['--type <type>', 'their resource type, such as script, for URLs that name none'] as const;

export const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** The end of a command's help. Each line is what follows "privet". */
export function examples(...lines: string[]): string {
  return `\n${lines.length > 1 ? 'Examples' : 'Example'}:\n${lines.map((line) => `  privet ${line}`).join('\n')}`;
}
