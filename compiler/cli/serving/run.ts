import { randomBytes } from 'node:crypto';
import type { Command } from 'commander';
import type { Diagnostic } from '../../../grammar/source/diagnostic.ts';
import { type Endpoint, formatEndpoint, isEveryInterface } from '../../../runtime/base/endpoint.ts';
import type { Logger } from '../../../runtime/base/logger.ts';
import { type GivenFlags, resolveFlags } from '../../../runtime/service/cli/flags.ts';
import { runDevice } from '../../../runtime/service/device.ts';
import { runWorker } from '../../../runtime/service/hosting/worker.ts';
import { isWorker } from '../../../runtime/service/hosting/worker-protocol.ts';
import { ProcessLog } from '../../../runtime/service/log/process-log.ts';
import { ListRefresher } from '../../update/list-refresher.ts';
import { printDiagnostics } from '../support/output.ts';
import { BUNDLE_FLAGS } from './bundle-flags.ts';
import { CompilingSource, compileOnThread, inOneLine } from './compiling-source.ts';
import { ConsoleExtension } from './console-extension.ts';
import { recordLearntTrust } from './learnt-trust.ts';

const DEFAULT_CONFIG = 'config';
const MAX_LOGGED_DIAGNOSTICS = 50;
const TOKEN_BYTES = 24;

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

  const adminToken = flags.adminToken ?? randomBytes(TOKEN_BYTES).toString('base64url');
  const adminExtension = new ConsoleExtension();
  await runDevice(
    { ...flags, adminToken, pidfile, user, logfilePolicy: daemon ? 'any' : 'none' },
    {
      createSource(log, state) {
        for (const name of BUNDLE_FLAGS) if (given[name]) log.notice(`--${name} has no effect: no bundle is fetched`);
        const show = flags.logFormat === 'text' ? printDiagnostics : logDiagnostics.bind(undefined, log);
        const lists = new ListRefresher({ inputs, confdir, listen: flags.listen }, log);
        const source = new CompilingSource({ inputs, confdir }, show, lists);
        recordLearntTrust(state, log, () => source.trustFile);
        adminExtension.attach(source, state);
        return source;
      },
      adminExtension,
      onListening(log, [address]) {
        log.notice(`Try it: curl -x http://${reachable(address)} http://p.p/`);
        if (adminExtension.address === undefined) return;
        // A token that the user chose outlasts this run, so it is not printed. No token goes into the log file.
        const end = flags.adminToken === undefined ? `?token=${adminToken}` : ' and asks for PRIVET_ADMIN_TOKEN';
        const terminal = new ProcessLog(flags.logFormat, 'none').logger;
        terminal.notice(`The console is at http://${reachable(adminExtension.address)}/${end}`);
      },
    },
  );
}

function logDiagnostics(log: Logger, diagnostics: readonly Diagnostic[]): void {
  for (const [severity, write] of [
    ['error', log.alert],
    ['warning', log.notice],
  ] as const) {
    const some = diagnostics.filter((diagnostic) => diagnostic.severity === severity).slice(0, MAX_LOGGED_DIAGNOSTICS);
    for (const diagnostic of some) write(`${inOneLine(diagnostic)} [${diagnostic.code}]`);
  }
}

function reachable({ host, port }: Endpoint): string {
  return formatEndpoint({ host: isEveryInterface(host) ? '127.0.0.1' : host, port });
}
