#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { causeOf } from '../../runtime/base/error-cause.ts';
import { VERSION } from '../../runtime/base/version.ts';
import { FORMAT_VERSION } from '../../runtime/engine/format/format.ts';
import { printable } from '../tools/report/terminal.ts';
import { addAuthoringCommands } from './authoring/index.ts';
import { addBuildingCommands } from './building/index.ts';
import { addServingCommands } from './serving/index.ts';
import { addSetupCommands } from './setup/index.ts';
import { addShellCommands } from './shell/index.ts';
import { UsageError } from './support/failure.ts';
import { examples } from './support/options.ts';

const EXIT_REFUSED = 1;
const EXIT_USAGE = 2;

function fail(error: unknown): void {
  if (error instanceof CommanderError) {
    // Commander has already said what was wrong.
    process.exitCode = error.exitCode === 0 ? 0 : EXIT_USAGE;
    return;
  }
  const message = causeOf(error);
  if (message) process.stderr.write(`privet: ${printable(message)}\n`);
  process.exitCode = error instanceof UsageError ? EXIT_USAGE : EXIT_REFUSED;
}

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A closed pipe, as after `| head`, is not an error.
  if (error.code !== 'EPIPE') fail(new Error(`cannot write the output: ${causeOf(error)}`));
  process.exit();
});
process.stderr.on('error', () => undefined);

const program = new Command('privet')
  .description("Compiles Privoxy's rule files and public block lists into a bundle, and runs a proxy from it.")
  .version(`privet ${VERSION} (reads and writes bundle format ${FORMAT_VERSION})`)
  .showHelpAfterError('(add --help for the usage)')
  .addHelpText('after', examples('run /etc/privoxy', 'compile /etc/privoxy -o rules.privet'))
  .exitOverride();
addSetupCommands(program.commandsGroup('Setting up:'));
addBuildingCommands(program.commandsGroup('Building:'));
addAuthoringCommands(program.commandsGroup('Authoring:'));
addServingCommands(program.commandsGroup('Serving:'));
addShellCommands(program.commandsGroup('Shells:'));
// By default, commander skips one argument too few under Electron, on which VS Code runs the language server.
await program.parseAsync(process.argv).catch(fail);
