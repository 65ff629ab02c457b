import type { Command } from 'commander';
import { CONFDIR_OPTION, examples } from '../support/options.ts';

/** Each command's code is loaded only when it runs. */
export function addSetupCommands(program: Command): void {
  program
    .command('init')
    .summary('make a folder with a config that is ready to run')
    .description(
      'Makes a folder with a config, starter rules and subscriptions to EasyList and EasyPrivacy. It needs no network.',
    )
    .argument('<dir>', 'the folder, which is made if it is missing')
    .option('--no-lists', 'subscribe to no block lists')
    .option('--inspect', 'make a certificate authority, and apply the rules inside HTTPS too')
    .addHelpText('after', examples('init ~/privet', 'init ~/privet --inspect'))
    .action(async (folder, options) => (await import('./init.ts')).initCommand(folder, options));

  program
    .command('update')
    .summary('fetch the lists that a config subscribes to')
    .description("Fetches the subscribed lists into the config's folder, and records them in privet.lock there.")
    .argument('<input...>', 'a config, or a folder that holds one')
    .option('--force', 'accept a list that has lost most of its rules')
    .option(...CONFDIR_OPTION)
    .addHelpText('after', examples('update ~/privet'))
    .action(async (inputs, options) => (await import('./update.ts')).updateCommand(inputs, options));
}
