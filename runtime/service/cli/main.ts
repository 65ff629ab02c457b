#!/usr/bin/env node
import { VERSION } from '../../base/version.ts';
import { FORMAT_VERSION } from '../../engine/format/format.ts';
import { runWorker } from '../hosting/worker.ts';
import { isWorker } from '../hosting/worker-protocol.ts';
import { logText } from '../log/log-format.ts';
import { HELP, parseCommandLine } from './command-line.ts';
import { type GivenFlags, resolveFlags } from './flags.ts';
import { checkHealth } from './health-check.ts';
import { serveBundle } from './serve-bundle.ts';
import { UsageError } from './usage-error.ts';

const WRONG_USAGE = 2;

function print(text: string): void {
  // A closed pipe is not an error.
  process.stdout.on('error', () => undefined).write(text);
}

async function main(): Promise<void> {
  if (isWorker()) return runWorker();
  const { values, positionals } = parseCommandLine(process.argv.slice(2));
  if (values.help) return print(HELP);
  if (values.version) return print(`privet-proxy ${VERSION} (reads bundle format ${FORMAT_VERSION})\n`);
  const options = resolveFlags(values as GivenFlags, process.env);
  if (values['health-check']) return checkHealth(options.admin);
  if (positionals.length !== 1) throw new UsageError('give one bundle, as a file or a URL');
  return serveBundle(positionals[0], { ...options, processName: options.processName ?? 'privet-proxy' });
}

main().catch((error) => {
  if (!(error instanceof UsageError)) throw error;
  process.stderr.write(`privet-proxy: ${logText(error.message)}\nTry "privet-proxy --help".\n`);
  process.exitCode = WRONG_USAGE;
});
