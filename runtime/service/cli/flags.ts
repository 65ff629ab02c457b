import { type Endpoint, parseListenAddress } from '../../base/endpoint.ts';
import { parseSubnet } from '../../transport/net/subnets.ts';
import type { DeviceOptions, UpdateOptions } from '../options.ts';
import { BUNDLE_HEADER_SYNTAX, joinBundleHeaders, parseBundleHeader, splitBundleHeaders } from './bundle-headers.ts';
import { UsageError } from './usage-error.ts';

const DEFAULT_POLL_SECONDS = 300;
const SHORTEST_POLL_SECONDS = 0.01;
const LONGEST_POLL_SECONDS = 7 * 24 * 3600;
const DEFAULT_STOP_SECONDS = 5;
const LONGEST_STOP_SECONDS = 24 * 3600;
const MAX_WORKERS = 256;
const MAX_REQUEST_LOG = 100_000;
const ADDRESS = 'HOST:PORT, such as 127.0.0.1:8118';

export interface Flag {
  /** What its value is called in the help. A flag without one is a switch. */
  readonly value?: string;
  readonly help: string;
}

/** The flags of `privet-proxy`, which `privet run` takes too. */
export const FLAGS = {
  listen: { value: 'HOST:PORT', help: 'listen here instead of at listen-address; may be repeated' },
  'listen-tls': { value: 'HOST:PORT', help: 'also listen here, for clients that speak TLS; may be repeated' },
  'tls-cert': { value: 'FILE', help: 'the certificate chain for --listen-tls; SIGHUP reads it again' },
  'tls-key': { value: 'FILE', help: 'the private key for --listen-tls' },
  'proxy-protocol': { value: 'CIDR', help: 'connections from here begin with a PROXY header; may be repeated' },
  'public-key': { value: 'FILE', help: 'accept only bundles signed with this key; may be repeated' },
  'allow-unsigned': { help: 'load from a URL without --public-key' },
  poll: { value: 'SECONDS', help: `how often the URL is asked for a new bundle (default ${DEFAULT_POLL_SECONDS})` },
  'bundle-header': { value: 'HEADER', help: "send 'Name: value' to the bundle's origin only; may be repeated" },
  'state-dir': { value: 'DIR', help: 'where the last good bundle is kept (default ~/.local/state/privet)' },
  admin: { value: 'HOST:PORT', help: 'serve /healthz, /status and /metrics here' },
  'request-log': { value: 'N', help: 'how many requests the admin port remembers (default 1000); 0 is none' },
  workers: { value: 'N', help: 'how many processes share the port (default 1)' },
  drain: { value: 'SECONDS', help: 'after SIGTERM, fail /healthz but serve for this long (default 0)' },
  'stop-timeout': { value: 'SECONDS', help: `how long requests in flight then have (default ${DEFAULT_STOP_SECONDS})` },
  'ca-directory': { value: 'DIR', help: 'the certificate authority for HTTPS inspection' },
  'auth-file': { value: 'FILE', help: 'ask clients for a password from this file (see "privet passwd")' },
  'allow-external-filters': { help: 'run the commands of external filters' },
  'log-format': { value: 'text|json', help: "Privoxy's lines (default), or one JSON object a line" },
  'process-name': { value: 'NAME', help: 'the name of the process, for scripts that find it by name' },
} as const satisfies Record<string, Flag>;

export type FlagName = keyof typeof FLAGS;
/** What the command line gave: the values of a flag in order, or `true` for a switch. */
export type GivenFlags = Readonly<Partial<Record<FlagName, readonly string[] | boolean>>>;
export type FlagOptions = Omit<DeviceOptions, 'logfilePolicy'> & UpdateOptions;

const variableOf = (name: string): string => `PRIVET_${name.toUpperCase().replaceAll('-', '_')}`;

/** A flag beats its variable, and an empty variable counts as unset. */
export function resolveFlags(given: GivenFlags, env: NodeJS.ProcessEnv): FlagOptions {
  const flags = new FlagReader(given, env);
  const path = (name: FlagName): string | undefined => flags.last(name, 'a path', (text) => text || undefined);
  const wait = (name: FlagName) => flags.last(name, `a number of seconds from 0 to ${LONGEST_STOP_SECONDS}`, parseWait);
  const seconds = `a number of seconds from ${SHORTEST_POLL_SECONDS} to ${LONGEST_POLL_SECONDS}`;
  return {
    listen: flags.all<Endpoint>('listen', ADDRESS, parseListenAddress),
    tls: tlsOptions(flags.all('listen-tls', ADDRESS, parseListenAddress), path('tls-cert'), path('tls-key')),
    balancers: flags.all('proxy-protocol', 'an IP address or a network, such as 10.0.0.0/8', parseSubnet),
    drainSeconds: wait('drain') ?? 0,
    stopTimeoutSeconds: wait('stop-timeout') ?? DEFAULT_STOP_SECONDS,
    admin: flags.last('admin', ADDRESS, parseListenAddress),
    adminToken: env.PRIVET_ADMIN_TOKEN?.trim() || undefined,
    requestLogSize: flags.last('request-log', `a number from 0 to ${MAX_REQUEST_LOG}`, parseRequestLog),
    publicKeyFiles: flags.all('public-key', 'a path', (text) => text || undefined),
    allowUnsigned: flags.isOn('allow-unsigned'),
    pollSeconds: flags.last('poll', seconds, parsePoll) ?? DEFAULT_POLL_SECONDS,
    bundleHeaders: joinBundleHeaders(
      flags.secrets('bundle-header', BUNDLE_HEADER_SYNTAX, parseBundleHeader, splitBundleHeaders),
    ),
    stateDir: path('state-dir'),
    workers: flags.last('workers', `a number from 1 to ${MAX_WORKERS}`, parseWorkers) ?? 1,
    caDirectory: path('ca-directory'),
    caPassword: env.PRIVET_CA_PASSWORD || undefined,
    authFile: path('auth-file'),
    allowExternalFilters: flags.isOn('allow-external-filters'),
    logFormat: flags.last('log-format', '"text" or "json"', parseLogFormat) ?? 'text',
    processName: flags.last('process-name', 'a name of 1 to 15 letters', (text) => /^[\w.-]{1,15}$/.exec(text)?.[0]),
  };
}

function tlsOptions(listen: Endpoint[], certificateFile?: string, keyFile?: string): DeviceOptions['tls'] {
  if (listen.length > 0 && certificateFile && keyFile) return { listen, certificateFile, keyFile };
  if (listen.length > 0 || certificateFile || keyFile) {
    throw new UsageError('--listen-tls, --tls-cert and --tls-key must be given together');
  }
  return undefined;
}

const between = (value: number, least: number, most: number): number | undefined =>
  value >= least && value <= most ? value : undefined;
const parsePoll = (text: string) => between(Number(text), SHORTEST_POLL_SECONDS, LONGEST_POLL_SECONDS);
const parseWait = (text: string) => (text.trim() ? between(Number(text), 0, LONGEST_STOP_SECONDS) : undefined);
const parseWorkers = (text: string) => (/^\d+$/.test(text) ? between(Number(text), 1, MAX_WORKERS) : undefined);
const parseRequestLog = (text: string) => (/^\d+$/.test(text) ? between(Number(text), 0, MAX_REQUEST_LOG) : undefined);
const parseLogFormat = (text: string) => (text === 'text' || text === 'json' ? text : undefined);
const parseSwitch = (text: string) =>
  /^(?:1|true|yes|on)$/i.test(text) || (/^(?:0|false|no|off)$/i.test(text) ? false : undefined);

type Parse<Value> = (text: string) => Value | undefined;

class FlagReader {
  constructor(
    private readonly given: GivenFlags,
    private readonly env: NodeJS.ProcessEnv,
  ) {}

  /** In a variable, commas stand between the values. */
  all<Value>(name: FlagName, expected: string, parse: Parse<Value>): Value[] {
    return this.read(name, expected, parse, (text) => text.split(',').map((part) => part.trim()));
  }

  last<Value>(name: FlagName, expected: string, parse: Parse<Value>): Value | undefined {
    return this.read(name, expected, parse, (text) => [text]).at(-1);
  }

  /** A bad value is not repeated in the error. */
  secrets<Value>(name: FlagName, expected: string, parse: Parse<Value>, split: (text: string) => string[]): Value[] {
    return this.read(name, expected, parse, split, () => '');
  }

  isOn(name: FlagName): boolean {
    return this.given[name] === true || (this.last(name, '1 or 0', parseSwitch) ?? false);
  }

  private read<Value>(
    name: FlagName,
    expected: string,
    parse: Parse<Value>,
    split: (text: string) => string[],
    showBad = (text: string) => `, not ${JSON.stringify(text)}`,
  ): Value[] {
    const given = this.given[name];
    const variable = this.env[variableOf(name)];
    const [origin, texts] = Array.isArray(given)
      ? [`--${name}`, given]
      : [variableOf(name), variable ? split(variable) : []];
    return texts.map((text) => {
      const value = parse(text);
      if (value === undefined) throw new UsageError(`${origin} takes ${expected}${showBad(text)}`);
      return value;
    });
  }
}
