import { type Command, Option } from 'commander';
import { FLAGS, type Flag } from '../../../runtime/service/cli/flags.ts';
import { CONFDIR_OPTION, examples, repeated } from '../support/options.ts';
import { BUNDLE_FLAGS } from './bundle-flags.ts';

/** Each command's code is loaded only when it runs. */
export function addServingCommands(program: Command): void {
  const run = program
    .command('run')
    .description('compile in memory, serve, and recompile when a file changes')
    .argument('[input...]', 'rule files, lists, a config, or a folder that holds one (default: ./config)')
    .option(...CONFDIR_OPTION)
    .option('--config-test', 'check the inputs and exit')
    .option('--no-daemon', 'ignore logfile and log to standard error; Privet always stays in the foreground')
    .option('--pidfile <file>', 'write the process id here')
    .option('--user <user[.group]>', 'become this user once the ports are open')
    .addHelpText('after', examples('run /etc/privoxy/config', 'run easylist.txt user.action'))
    .action(async (inputs: string[], _options, command) => (await import('./run.ts')).run(inputs, command));
  for (const [name, flag] of Object.entries(FLAGS)) {
    run.addOption(asOption(name, flag).hideHelp(BUNDLE_FLAGS.some((unused) => unused === name)));
  }

  program
    .command('keygen')
    .description('make a key pair for signing bundles')
    .requiredOption('-o, --output <name>', 'write NAME.key and NAME.pub')
    .addHelpText('after', examples('keygen -o team'))
    .action(async ({ output }) => (await import('./secrets.ts')).makeKeyPair(output));

  program
    .command('ca')
    .description('make a certificate authority for HTTPS inspection')
    .requiredOption('-o, --output <dir>', 'write cacert.crt and cakey.pem here; PRIVET_CA_PASSWORD encrypts the key')
    .addHelpText('after', examples('ca -o CA'))
    .action(async ({ output }) => (await import('./secrets.ts')).makeAuthority(output));

  program
    .command('passwd')
    .description('add a user to the file for --auth-file, or change a password')
    .argument('<file>', 'the password file, which is made if it is missing')
    .argument('<user>', 'the password is asked for, or read from standard input')
    .addHelpText('after', examples('passwd proxy-users alice'))
    .action(async (file: string, user: string) => (await import('./passwd.ts')).setPassword(file, user));
}

function asOption(name: string, { value, help }: Flag): Option {
  if (value === undefined) return new Option(`--${name}`, help);
  return new Option(`--${name} <${value.toLowerCase()}>`, help).argParser(repeated);
}
