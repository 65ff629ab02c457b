/** The topics that the bits of the `debug` directive switch on, with Privoxy's label for each. */
export const LOG_TOPICS = {
  request: { bit: 1, label: 'Request', help: 'Each request, whether or not it is let through' },
  connect: { bit: 2, label: 'Connect', help: 'Connections as they open and close' },
  tagging: { bit: 4, label: 'Tagging', help: 'Tags and what they switch on' },
  header: { bit: 8, label: 'Header', help: 'Headers and their edits' },
  writing: { bit: 16, label: 'Writing', help: 'Data written to the network' },
  force: { bit: 32, label: 'Force', help: 'Forced requests' },
  filter: { bit: 64, label: 'Re-Filter', help: 'Filters and what they changed' },
  redirect: { bit: 128, label: 'Redirect', help: 'Redirects' },
  gif: { bit: 256, label: 'Gif-Deanimate', help: 'GIF de-animation' },
  access: { bit: 512, label: 'Access', help: 'Each response, in the Common Log Format' },
  crunch: { bit: 1024, label: 'Crunch', help: 'Each request that the proxy answers itself, and why' },
  cgi: { bit: 2048, label: 'CGI', help: 'The built-in pages' },
  info: { bit: 4096, label: 'Info', help: 'Start, stop and changes of state' },
  error: { bit: 8192, label: 'Error', help: 'Faults that concern one request' },
  received: { bit: 32768, label: 'Received', help: 'Data read from the network' },
  actions: {
    bit: 65536,
    label: 'Actions',
    help: 'The actions that apply to each request, and the rule that blocked it',
  },
} as const;

export type LogTopic = keyof typeof LOG_TOPICS;

/** The part of a request's record that the access log shows. */
export interface AccessRecord {
  readonly client: string;
  /** `-` for a request that could not be read. */
  readonly method: string;
  readonly url: string;
  readonly protocol: string;
  readonly status: number;
  readonly bytes: number;
  readonly outcome: string;
  readonly page?: string;
  readonly rule?: object;
  readonly failure?: string;
  readonly skippedFilters?: readonly object[];
}

/** Takes a byte string or ordinary text, and makes it safe to show. */
export type LogWriter = (message: string) => void;

/**
 * A topic that is off has no writer, so ``log.connect?.(`to ${host}`)`` does not even build its message.
 * Topics come and go when the rules are swapped: keep the logger, not its writers.
 */
export interface Logger extends Readonly<Partial<Record<Exclude<LogTopic, 'access'>, LogWriter>>> {
  readonly access?: (record: AccessRecord) => void;
  /** News for whoever runs the proxy, written whatever `debug` says. Never for a single request. */
  readonly notice: LogWriter;
  /** The same for a fault that needs their attention. */
  readonly alert: LogWriter;
}

export const SILENT_LOG: Logger = { notice: () => undefined, alert: () => undefined };
