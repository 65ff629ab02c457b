import path from 'node:path';
import type { Writable } from 'node:stream';
import { causeOf } from '../../base/error-cause.ts';
import { LOG_TOPICS, type Logger, type LogTopic } from '../../base/logger.ts';
import type { Settings } from '../../engine/settings/settings.ts';
import { LogFile } from './log-file.ts';
import { LOG_FORMATS, type LogFormat, type LogFormatName } from './log-format.ts';
import { LogSink } from './log-sink.ts';

/** Which `logfile` settings are obeyed. A downloaded bundle must not be able to append to an arbitrary file. */
export type LogfilePolicy = 'any' | 'log-names' | 'none';

const LOG_NAME = /^(?:log|logfile|.+\.log)$/;

/** The log of one process. `logger` stays the same object while its topics and its file follow the settings. */
export class ProcessLog {
  readonly logger: Logger = {
    notice: (message) => this.announce('info', message),
    alert: (message) => this.announce('error', message),
  };
  private readonly format: LogFormat;
  private readonly policy: LogfilePolicy;
  private readonly console: LogSink;
  private file: LogFile | undefined;

  constructor(format: LogFormatName, policy: LogfilePolicy, console: Writable = process.stderr) {
    this.format = LOG_FORMATS[format];
    this.policy = policy;
    this.console = new LogSink(console, this.describeLoss);
  }

  configure(settings: Pick<Settings, 'debug' | 'logdir' | 'logfile'>): void {
    const writers = Object.entries(LOG_TOPICS).map(([topic, { bit }]) => [
      topic,
      settings.debug & bit ? this.writerOf(topic as LogTopic) : undefined,
    ]);
    Object.assign(this.logger, Object.fromEntries(writers));

    const file = this.allowedFile(settings);
    if (file === this.file?.path) return;
    void this.file?.close();
    const onFailure = (error: unknown): void =>
      this.console.write(this.line('error', `Cannot write the log file ${file}: ${causeOf(error)}. Logging here.`));
    this.file = file === undefined ? undefined : new LogFile(file, this.describeLoss, onFailure);
  }

  /** Says why the process cannot go on. */
  fatal(message: string): void {
    this.console.write(this.format.message('Fatal error', message, new Date()));
  }

  reopen(): void {
    void this.file?.close();
  }

  async flush(): Promise<void> {
    await Promise.all([this.file?.close(), this.console.flush()]);
  }

  private allowedFile({ logdir = '', logfile }: Pick<Settings, 'logdir' | 'logfile'>): string | undefined {
    if (logfile === undefined || this.policy === 'none') return undefined;
    if (this.policy === 'any' || LOG_NAME.test(path.basename(logfile))) return path.resolve(logdir, logfile);
    const rule = 'a downloaded bundle may only name a file called log, logfile or *.log';
    this.console.write(this.line('error', `Not logging to ${logfile}: ${rule}. Logging here.`));
    return undefined;
  }

  private writerOf(topic: LogTopic): Logger[LogTopic] {
    const write = (line: string): void => {
      if (!this.file?.write(line)) this.console.write(line);
    };
    const access: Logger['access'] = (record) => write(this.format.access(record, new Date()));
    return topic === 'access' ? access : (message: string) => write(this.line(topic, message));
  }

  /** The file gets such a line only where its topic is on, so that `debug 512` alone gives pure Common Log Format. */
  private announce(topic: 'info' | 'error', message: string): void {
    const line = this.line(topic, message);
    this.console.write(line);
    if (this.logger[topic]) this.file?.write(line);
  }

  private line(topic: LogTopic, message: string): string {
    return this.format.message(LOG_TOPICS[topic].label, message, new Date());
  }

  private readonly describeLoss = (lines: number): string =>
    this.line('error', `${lines} log lines were dropped because the log could not keep up`);
}
