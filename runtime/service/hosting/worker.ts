import type { Socket } from 'node:net';
import { causeOf } from '../../base/error-cause.ts';
import { addPrivilegedFileCopies, privilegedFileCopies } from '../../base/privileged-files.ts';
import { openBundle } from '../../engine/bundle/open-bundle.ts';
import type { RequestRecord } from '../../message/request-record.ts';
import { ProxyState } from '../../pipeline/exchange/proxy-state.ts';
import { exitAfterFlush, keepDebuggerClosed, logUncaughtErrors, releaseOldRules } from '../lifecycle.ts';
import { ProcessLog } from '../log/process-log.ts';
import type { LoadedBundle } from '../rule-source.ts';
import { followWorkingFolder } from '../working-folder.ts';
import { LocalProxy } from './local-proxy.ts';
import type { DeviceObserver } from './proxy-host.ts';
import type { Command, Handover, Observations, SentBundle, StartCommand, WorkerMessage } from './worker-protocol.ts';

const REPORT_INTERVAL_MS = 1000;

/** If sending fails, the primary has gone, and this process ends too. */
const send = (message: WorkerMessage): void => void process.send?.(message, undefined, {}, () => undefined);

/** Serves as one of `--workers`, as the primary commands. */
export function runWorker(): void {
  keepDebuggerClosed();
  let worker: ProxyWorker | undefined;
  let queue = Promise.resolve();
  const execute = async (command: Command): Promise<void> => {
    followWorkingFolder();
    if (command.kind !== 'start') return worker?.execute(command);
    worker = new ProxyWorker(command);
    return worker.start(command);
  };
  process.on('message', (command: Command | Handover, socket) => {
    if (command.kind === 'connection') {
      send({ kind: 'accepted' });
      worker?.proxy.accept(socket as Socket, command.listener);
      return;
    }
    queue = queue
      .then(() => execute(command))
      .then(
        () => send({ kind: 'done' }),
        (error) => send({ kind: 'failed', cause: causeOf(error) }),
      );
  });
  // A terminal sends these to every process of its group, and they are the primary's to act on.
  for (const signal of ['SIGINT', 'SIGHUP']) process.on(signal, () => undefined);
  process.on('SIGTERM', () => (worker ? worker.terminate() : process.exit()));
  process.on('disconnect', () => process.exit());
  send({ kind: 'ready' });
}

class ProxyWorker {
  private readonly state = new ProxyState();
  private readonly log: ProcessLog;
  private readonly observer: BatchingObserver | undefined;
  readonly proxy: LocalProxy;
  private readonly drainMs: number;
  private closing: Promise<never> | undefined;

  constructor({ options, state, observed }: StartCommand) {
    this.log = new ProcessLog(options.logFormat, options.logfilePolicy);
    this.drainMs = options.drainSeconds * 1000;
    this.observer = observed ? new BatchingObserver() : undefined;
    this.proxy = new LocalProxy({ options, log: this.log.logger, state: this.state, observer: this.observer });
    for (const change of state) this.state.apply(change);
    this.state.onChange((change) => send({ kind: 'state', change }));
    logUncaughtErrors(this.log.logger);
  }

  async start({ rules, bound, credentials, privilegedFiles, options }: StartCommand): Promise<void> {
    addPrivilegedFileCopies(privilegedFiles);
    await this.proxy.startAsWorker({ rules: rules && this.open(rules), addresses: bound, credentials });
    if (options.user !== undefined) send({ kind: 'files', files: privilegedFileCopies() });
  }

  async execute(command: Exclude<Command, StartCommand>): Promise<void> {
    if (command.kind === 'swap') await this.proxy.swap(this.open(command.rules)).then(releaseOldRules);
    else if (command.kind === 'state') this.state.apply(command.change);
    else if (command.kind === 'report') this.observer?.report();
    else if (command.kind === 'drain') await this.proxy.drain();
    else if (command.kind === 'close') await this.close();
    else if (command.kind === 'reopen') await Promise.all([this.log.reopen(), this.proxy.reopen(command.credentials)]);
  }

  /** A SIGTERM to the whole process group must not cut `--drain` short. */
  terminate(): void {
    void this.proxy.drain();
    setTimeout(() => this.close(), this.drainMs);
  }

  private close(): Promise<never> {
    this.closing ??= this.proxy.close().then(() => exitAfterFlush(this.log, 0));
    return this.closing;
  }

  private open(sent: SentBundle): LoadedBundle {
    const ruleset = openBundle(sent.bytes);
    this.log.configure(ruleset.settings);
    return { ...sent, ruleset };
  }
}

const noObservations = (): Observations => ({ requests: [], budgetsSpent: 0 });

class BatchingObserver implements DeviceObserver {
  private batch = noObservations();

  constructor() {
    setInterval(() => this.report(), REPORT_INTERVAL_MS);
  }

  requestEnded(record: RequestRecord): void {
    this.batch.requests.push(record);
  }

  budgetSpent(): void {
    this.batch.budgetsSpent++;
  }

  report(): void {
    const observations = this.batch;
    if (observations.requests.length + observations.budgetsSpent === 0) return;
    this.batch = noObservations();
    send({ kind: 'observed', observations });
  }
}
