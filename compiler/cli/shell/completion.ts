import type { Command } from 'commander';
import { FLAGS, type Flag } from '../../../runtime/service/cli/flags.ts';
import { print } from '../support/output.ts';
import { type CommandSpec, type OptionSpec, SCRIPTS } from './scripts.ts';

export function completionCommand(root: Command, shell: keyof typeof SCRIPTS, program: string): Promise<void> {
  return print(`${SCRIPTS[shell](program === root.name() ? specOf(root) : proxySpec())}\n`);
}

/** A value that is named like `text|json` lists its choices. */
const choicesIn = (valueName = ''): string[] | undefined =>
  /[a-z]+(?:\|[a-z]+)+(?=>?$)/.exec(valueName)?.[0].split('|');

function specOf(command: Command): CommandSpec {
  const help = command.createHelp();
  return {
    name: command.name(),
    help: command.summary() || command.description(),
    options: help.visibleOptions(command).map(({ short, long, description, required, argChoices, flags }) => ({
      names: [short, long].filter((name) => name !== undefined),
      help: description,
      takesValue: required,
      choices: argChoices ?? choicesIn(flags),
    })),
    choices: command.registeredArguments[0]?.argChoices,
    commands: command.commands.map(specOf),
  };
}

function proxySpec(): CommandSpec {
  const options: OptionSpec[] = [
    ...Object.entries<Flag>(FLAGS).map(([name, { value, help }]) => {
      return { names: [`--${name}`], help, takesValue: value !== undefined, choices: choicesIn(value) };
    }),
    { names: ['-V', '--version'], help: 'print the version', takesValue: false },
    { names: ['-h', '--help'], help: 'print the help', takesValue: false },
  ];
  return { name: 'privet-proxy', help: '', options, commands: [] };
}
