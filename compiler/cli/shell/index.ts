import { Argument, type Command, Option } from 'commander';
import { examples } from '../support/options.ts';

export function addShellCommands(program: Command): void {
  program
    .command('completion')
    .summary('print a completion script for a shell')
    .description('Prints a script that completes commands, options and their values.')
    .addArgument(new Argument('<shell>').choices(['bash', 'zsh', 'fish']))
    .addOption(
      new Option('--program <name>', 'the program to complete').choices(['privet', 'privet-proxy']).default('privet'),
    )
    .addHelpText('after', examples('completion fish > ~/.config/fish/completions/privet.fish'))
    .action(async (shell, flags) => (await import('./completion.ts')).completionCommand(program, shell, flags.program));
}
