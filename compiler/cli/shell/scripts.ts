// Completion scripts that need nothing but their shell. Whatever has no fixed choices completes as a file name.

export interface OptionSpec {
  /** With their dashes. */
  readonly names: readonly string[];
  readonly help: string;
  readonly takesValue: boolean;
  readonly choices?: readonly string[];
}

export interface CommandSpec {
  readonly name: string;
  readonly help: string;
  readonly options: readonly OptionSpec[];
  /** Of its first argument. */
  readonly choices?: readonly string[];
  readonly commands: readonly CommandSpec[];
}

const quoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;
const words = (list: readonly string[]): string => quoted(list.join(' '));
const functionFor = ({ name }: CommandSpec): string => `_${name.replaceAll('-', '_')}`;

function bash(program: CommandSpec): string {
  const branch = (pattern: string, { options, choices, commands }: CommandSpec): string[] => [
    `    ${pattern})`,
    `      options=${words(options.flatMap(({ names }) => names))}`,
    `      choices=${words(choices ?? commands.map(({ name }) => name))}`,
    '      case $previous in',
    ...options
      .filter(({ takesValue }) => takesValue)
      .map(({ names, choices = [] }) => `        ${names.join('|')}) choices=${words(choices)} ;;`),
    '      esac ;;',
  ];
  return [
    `${functionFor(program)}() {`,
    '  local current=$2 previous=$3 command= options choices',
    // Bash splits "--format=js" into three words.
    `  [[ $previous == = ]] && previous=\${COMP_WORDS[COMP_CWORD-2]}`,
    `  (( COMP_CWORD > 1 )) && command=\${COMP_WORDS[1]}`,
    '  case $command in',
    ...program.commands.flatMap((command) => branch(command.name, command)),
    ...branch('*', program),
    '  esac',
    '  [[ $current == -* ]] && choices=$options',
    '  COMPREPLY=($(compgen -W "$choices" -- "$current"))',
    '}',
    `complete -o default -F ${functionFor(program)} ${program.name}`,
  ].join('\n');
}

function zsh(program: CommandSpec): string {
  const values = (choices?: readonly string[]): string => (choices ? `(${choices.join(' ')})` : '_files');
  const call = ({ options, choices }: CommandSpec, rest = `*:argument:${values(choices)}`): string => {
    const specs = options.flatMap(({ names, help, takesValue, choices }) => {
      const described = `[${help.replace(/[[\]\\:]/g, '\\$&')}]${takesValue ? `:value:${values(choices)}` : ''}`;
      return names.map((name) => `*${name}${takesValue && name.startsWith('--') ? '=' : ''}${described}`);
    });
    return ['_arguments', ...[...specs, rest].map(quoted)].join(' \\\n      ');
  };
  const described = program.commands.map(({ name, help }) => `${name}\\:${quoted(help)}`);
  const dispatch = [
    `  if (( CURRENT == 2 )); then\n    ${call(program, `1:command:((${described.join(' ')}))`)}\n    return\n  fi`,
    '  shift words\n  (( CURRENT-- ))\n  case $words[1] in',
    ...program.commands.map((command) => `    ${command.name}) ${call(command)} ;;`),
    '  esac',
  ];
  const name = functionFor(program);
  return [
    `#compdef ${program.name}`,
    `${name}() {`,
    ...(program.commands.length > 0 ? dispatch : [`  ${call(program)}`]),
    '}',
    '# The file is either loaded from $fpath at the first completion, or sourced.',
    `if [[ $zsh_eval_context[-1] == loadautofunc ]]; then ${name} "$@"; else compdef ${name} ${program.name}; fi`,
  ].join('\n');
}

function fish(program: CommandSpec): string {
  const text = (value: string): string => `'${value.replace(/['\\]/g, '\\$&')}'`;
  const linesFor = ({ options, choices, commands }: CommandSpec, condition?: string): string[] =>
    [
      ...commands.map(({ name, help }) => `-f -a ${name} -d ${text(help)}`),
      ...(choices ? [`-f -a ${words(choices)}`] : []),
      ...options.map(({ names, help, takesValue, choices }) => {
        const flags = names.map((name) => name.replace(/^--/, '-l ').replace(/^-(?=\w$)/, '-s '));
        const value = choices ? [`-x -a ${words(choices)}`] : takesValue ? ['-r'] : [];
        return [...flags, ...value, `-d ${text(help)}`].join(' ');
      }),
    ].map((rest) => `complete -c ${program.name} ${condition ? `-n ${text(condition)} ` : ''}${rest}`);
  // Not __fish_seen_subcommand_from, which would take a file named "test" for that command.
  const isCommand = `_${functionFor(program)}_command_is`;
  if (program.commands.length === 0) return linesFor(program).join('\n');
  return [
    `function ${isCommand}\n  set -l words (commandline -opc)\n  test "$words[2]" = "$argv[1]"\nend`,
    ...linesFor(program, isCommand),
    ...program.commands.flatMap((command) => linesFor(command, `${isCommand} ${command.name}`)),
  ].join('\n');
}

export const SCRIPTS = { bash, zsh, fish };
