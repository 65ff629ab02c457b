// Turns the output of `--help` into a manual page, so that the two cannot differ.

interface ManPage {
  readonly name: string;
  readonly summary: string;
  readonly version: string;
  readonly date: string;
  readonly help: string;
  /** The help of each subcommand, by its name. */
  readonly commands?: ReadonlyMap<string, string>;
  /** More sections, by title. Each is a list of terms and what they mean. */
  readonly sections: Readonly<Record<string, Readonly<Record<string, string>>>>;
  readonly seeAlso: string;
}

const ENTRY = /^ {2}(\S.*?)(?: {2,}(.*))?$/;

/** The leading `\&` keeps a line that begins with a full stop from being a request. */
const roff = (text: string): string => `\\&${text.replaceAll('\\', '\\e').replaceAll('-', '\\-')}`;
const definition = (term: string, meaning: string): string[] => ['.TP', `\\fB${roff(term)}\\fR`, roff(meaning)];

export function manPage({ name, summary, version, date, help, commands, sections, seeAlso }: ManPage): string {
  const lines = [`.TH ${name.toUpperCase()} 1 ${date} "Privet ${version}"`, '.nh', '.ad l'];
  const [usage, ...paragraphs] = paragraphsOf(help);
  lines.push('.SH NAME', `${name} \\- ${summary}`, '.SH SYNOPSIS', synopsis(usage), '.SH DESCRIPTION');
  lines.push(...paragraphs.flatMap((paragraph) => render(paragraph, (title) => [`.SS "${title}"`])));
  if (commands) lines.push('.SH COMMANDS');
  for (const [command, text] of commands ?? []) {
    const [commandUsage, ...rest] = paragraphsOf(text);
    lines.push(`.SS "${name} ${command}"`, synopsis(commandUsage));
    lines.push(...rest.flatMap((paragraph) => render(paragraph, (title) => ['.PP', `\\fI${title}\\fR`])));
  }
  for (const [title, entries] of Object.entries(sections)) {
    lines.push(`.SH "${title}"`, ...Object.entries(entries).flatMap(([term, meaning]) => definition(term, meaning)));
  }
  return `${[...lines, '.SH "SEE ALSO"', roff(seeAlso)].join('\n')}\n`;
}

/** The subcommands that a program's help lists. */
export function commandsIn(help: string): string[] {
  return paragraphsOf(help)
    .filter(([title]) => title.endsWith(':') && !/^(?:Options|Examples):/.test(title))
    .flatMap((lines) => lines.flatMap((line) => /^ {2}(?!help\b)([a-z-]+)/.exec(line)?.[1] ?? []));
}

function paragraphsOf(help: string): string[][] {
  return help
    .trim()
    .split(/\n{2,}/)
    .map((paragraph) => paragraph.replace(/\n {4,}/g, ' ').split('\n'));
}

const synopsis = (usage: string[]): string => `\\fB${roff(usage.join(' ').replace(/^Usage: /, ''))}\\fR`;

function render(lines: string[], heading: (title: string) => string[]): string[] {
  const [first, ...entries] = lines;
  if (!first.endsWith(':') || !entries.every((line) => ENTRY.test(line))) return ['.PP', ...lines.map(roff)];
  const body = entries.flatMap((line) => {
    const [, term, meaning] = ENTRY.exec(line) ?? [];
    return meaning === undefined ? ['.IP "" 2', roff(term)] : definition(term, meaning);
  });
  return [...heading(first.slice(0, -1)), ...body];
}
