import type { Command } from 'commander';
import type { Diagnostic } from '../../../grammar/source/diagnostic.ts';
import { type Endpoint, formatEndpoint } from '../../../runtime/base/endpoint.ts';
import type { Logger } from '../../../runtime/base/logger.ts';
import { type GivenFlags, resolveFlags } from '../../../runtime/service/cli/flags.ts';
import { runDevice } from '../../../runtime/service/device.ts';
import { runWorker } from '../../../runtime/service/hosting/worker.ts';
import { isWorker } from '../../../runtime/service/hosting/worker-protocol.ts';
import { printDiagnostics } from '../support/output.ts';
import { CompilingSource, compileOnThread, inOneLine } from './compiling-source.ts';
import { recordLearntTrust } from './learnt-trust.ts';

const DEFAULT_CONFIG = 'config';
const MOST_LOGGED_DIAGNOSTICS = 50;
const BUNDLE_FLAGS = ['public-key', 'allow-unsigned', 'poll', 'state-dir'] as const;

interface RunOptions {
  readonly confdir?: string;
  readonly configTest?: boolean;
  readonly daemon: boolean;
  readonly pidfile?: string;
  readonly user?: string;
}

export async function run(named: readonly string[], command: Command): Promise<void> {
  if (isWorker()) return runWorker();
  const inputs = named.length > 0 ? named : [DEFAULT_CONFIG];
  const { confdir, configTest, daemon, pidfile, user } = command.opts<RunOptions>();
  const given: GivenFlags = Object.fromEntries(
    command.options.map((option) => [option.name(), command.getOptionValue(option.attributeName())]),
  );
  const flags = resolveFlags(given, process.env);
  if (configTest) {
    const { bundle, diagnostics } = await compileOnThread({ inputs, confdir });
    printDiagnostics(diagnostics);
    process.exitCode = bundle ? 0 : 1;
    return;
  }

  await runDevice(
    { ...flags, pidfile, user, logfilePolicy: daemon ? 'any' : 'none' },
    {
      createSource(log, state) {
        for (const name of BUNDLE_FLAGS) if (given[name]) log.notice(`--${name} has no effect: no bundle is fetched`);
        const show = flags.logFormat === 'text' ? printDiagnostics : logDiagnostics.bind(undefined, log);
        const source = new CompilingSource({ inputs, confdir }, show);
        recordLearntTrust(state, log, () => source.trustFile);
        return source;
      },
      onListening: (log, [address]) => log.notice(`Try it: curl -x http://${reachable(address)} http://p.p/`),
    },
  );
}

function logDiagnostics(log: Logger, diagnostics: readonly Diagnostic[]): void {
  for (const [severity, write] of [
    ['error', log.alert],
    ['warning', log.notice],
  ] as const) {
    const some = diagnostics.filter((diagnostic) => diagnostic.severity === severity).slice(0, MOST_LOGGED_DIAGNOSTICS);
    for (const diagnostic of some) write(`${inOneLine(diagnostic)} [${diagnostic.code}]`);
  }
}

function reachable({ host, port }: Endpoint): string {
  return formatEndpoint({ host: ['', '0.0.0.0', '::'].includes(host) ? '127.0.0.1' : host, port });
}
