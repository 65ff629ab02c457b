interface Described {
  readonly help: string;
}

/** What an argument must be. A `path` is decoded, while `text` stays a byte string. */
export interface ValueRule {
  readonly kind: 'switch' | 'number' | 'text' | 'path';
  readonly minimum?: number;
  readonly maximum?: number;
}

/** A directive whose argument is the value of the setting with the same name. A later line replaces an earlier one. */
interface ValueDirective extends ValueRule, Described {
  readonly default?: boolean | number | string;
  /** Marks a setting that the first release did not write, and is its value in a bundle that lacks it. */
  readonly inOldBundles?: boolean | number | string;
}

/** A directive that the compiler parses with code of its own. */
interface CompiledDirective extends Described {
  readonly kind: 'compiled';
  readonly syntax: string;
}

/** A directive that is checked as Privoxy checks it, and then does nothing. `help` says why. */
interface IgnoredDirective extends Described {
  readonly kind: 'ignored';
  readonly argument: 'switch' | 'number' | 'text';
}

export type DirectiveDefinition = ValueDirective | CompiledDirective | IgnoredDirective;

const off = (help: string) => ({ kind: 'switch', default: false as boolean, help }) as const;
const on = (help: string) => ({ kind: 'switch', default: true as boolean, help }) as const;
const number = (value: number, help: string, range: { minimum?: number; maximum?: number } = {}) =>
  ({ kind: 'number', default: value, help, ...range }) as const;
const seconds = (value: number, help: string) => number(value, help, { minimum: 0 });
const text = (help: string) => ({ kind: 'text', help }) as const;
const path = (help: string) => ({ kind: 'path', help }) as const;
const pathOr = (value: string, help: string) => ({ kind: 'path', default: value, help }) as const;
const compiled = (syntax: string, help: string) => ({ kind: 'compiled', syntax, help }) as const;
const added = <Definition extends { default: unknown }>(definition: Definition, inOldBundles: Definition['default']) =>
  ({ ...definition, inOldBundles }) as const;
const ignored = (argument: IgnoredDirective['argument'], help: string) =>
  ({ kind: 'ignored', argument, help }) as const;

const ACCESS_SYNTAX = 'SOURCE[:PORT][/BITS] [DESTINATION[:PORT][/BITS]]';
const SOCKS4_SYNTAX = 'PATTERN HOST[:PORT] PARENT';
const SOCKS5_SYNTAX = 'PATTERN [USER:PASSWORD@]HOST[:PORT] PARENT';
const WINDOWS_ONLY = ignored('text', "It belongs to the window of Privoxy's Windows build.");

/** Every directive of the main config. Validation, `Settings`, its schema and the reference are derived from this table. */
export const DIRECTIVES = {
  confdir: compiled('DIR', 'The folder of the files that later lines name.'),
  actionsfile: compiled('FILE', 'Adds an actions file. Later files overrule earlier ones.'),
  blocklist: compiled('FILE or URL', 'Adds a block list, in order with `actionsfile`. A URL subscribes to the list.'),
  allowlist: compiled(
    'FILE or URL',
    'Adds a list of exceptions that override every block list. It may be in any list format.',
  ),
  'connect-policy': compiled(
    'dns or cautious',
    'How lists judge a CONNECT that is not inspected. `dns`, the default, blocks whole hosts as a DNS blocker would; ' +
      '`cautious` blocks a host only if every request to it would be blocked.',
  ),
  filterfile: compiled('FILE', 'Adds a filter file.'),
  trustfile: compiled('FILE', 'Lets only the sites in this trust file through.'),
  'trust-info-url': compiled('URL', 'Adds a link to the page that refuses an untrusted site.'),

  'listen-address': compiled('[HOST]:PORT', 'Adds an address to listen on. Without any, it is 127.0.0.1:8118.'),
  'listen-backlog': number(128, "How many connections may wait to be accepted; -1 is the system's maximum."),
  'permit-access': compiled(ACCESS_SYNTAX, 'Allows these clients. The last matching access line wins.'),
  'deny-access': compiled(
    ACCESS_SYNTAX,
    'Refuses these clients, or keeps them from this destination. A client that matches no access line is refused too.',
  ),
  'accept-intercepted-requests': off(
    'Serves traffic that a firewall diverts to the proxy. The destination comes from the Host header, or from the server name of a TLS connection.',
  ),
  'max-client-connections': compiled(
    'NUMBER',
    'Refuses connections beyond this many. Without it, only the file descriptors limit them.',
  ),

  forward: compiled('PATTERN PARENT', 'Sends matching requests to an HTTP parent. The last matching line wins.'),
  'forward-socks4': compiled(SOCKS4_SYNTAX, 'Connects through SOCKS 4. Names are looked up locally.'),
  'forward-socks4a': compiled(SOCKS4_SYNTAX, 'Connects through SOCKS 4a. The SOCKS server looks names up.'),
  'forward-socks5': compiled(SOCKS5_SYNTAX, 'Connects through SOCKS 5. The SOCKS server looks names up.'),
  'forward-socks5t': compiled(SOCKS5_SYNTAX, 'The form of `forward-socks5` that is meant for Tor.'),
  'forwarded-connect-retries': number(0, 'How often a failed connection to a forwarder is tried again.'),
  'enable-proxy-authentication-forwarding': off('Passes Proxy-Authorization and Proxy-Authenticate on.'),

  'socket-timeout': seconds(300, 'Seconds of silence after which a request times out.'),
  'keep-alive-timeout': number(0, 'Seconds for which an idle connection stays open; 0 or less turns keep-alive off.'),
  'default-server-timeout': seconds(
    0,
    'Seconds for which a server that states no keep-alive timeout is assumed to keep its connection open.',
  ),
  'connection-sharing': off('Lets clients reuse connections that others opened. Needs `keep-alive-timeout`.'),
  'tolerate-pipelining': off('Serves requests that a client sends before its last one is answered.'),

  toggle: on('Whether the proxy starts with its actions on.'),
  'enable-remote-toggle': off('Lets any client switch the actions off for everyone, at http://p.p/toggle.'),
  'enable-remote-http-toggle': off('Lets a request switch filters off with `X-Filter: No`.'),
  'enforce-blocks': off('Disables /PRIVOXY-FORCE, and removes the link with which a user bypasses a block.'),
  'client-specific-tag': compiled('NAME DESCRIPTION', 'Adds a tag that each client can switch on for itself.'),
  'client-tag-lifetime': seconds(60, 'Seconds after which a temporary client tag expires.'),
  'trust-x-forwarded-for': off('Identifies a client by X-Forwarded-For when looking up its client tags.'),

  'buffer-limit': number(4096, 'The largest body that is filtered, in KiB.'),
  'enable-compression': off('Compresses filtered bodies for clients that accept it.'),
  'compression-level': number(1, 'The zlib level of that compression.', { minimum: -1, maximum: 9 }),
  'client-header-order': compiled('NAME...', 'Puts these request headers first, in this order.'),
  'handle-as-empty-doc-returns-ok': off('Gives empty documents the status 200 instead of 403.'),

  'ca-directory': pathOr('./CA', 'The folder of the certificate authority for HTTPS inspection.'),
  'ca-cert-file': pathOr('cacert.crt', "The authority's certificate, in that folder."),
  'ca-key-file': pathOr('cakey.pem', "The authority's key, in that folder."),
  'ca-password': compiled('PASSWORD', "The key's password. It is never put into a bundle."),
  'trusted-cas-file': path(
    "The roots that servers are verified with, in that folder. Without it, Node's own roots are used.",
  ),
  'cipher-list': text('The ciphers of inspected connections, by OpenSSL or MbedTLS names, joined by colons.'),
  'elliptic-curve-keys': on('Gives generated host certificates elliptic-curve keys instead of RSA keys.'),
  'enable-http2': added(on('Offers HTTP/2 to clients and sites under HTTPS inspection.'), true),

  'console-address': text('Where `privet run` serves the console, as HOST:PORT, unless `--admin` says otherwise.'),
  hostname: text("The proxy's name on the built-in pages."),
  'admin-address': text('An e-mail address for the built-in pages.'),
  'proxy-info-url': text('A link about this proxy for the built-in pages.'),
  'user-manual': path('The URL of a manual, or a folder that is served at http://p.p/user-manual/.'),
  'trusted-cgi-referer': text('A URL prefix of other pages that may use the toggle and switch client tags.'),
  'cors-allowed-origin': text("An origin that may read the proxy's own responses."),
  'allow-cgi-request-crunching': off('Lets blocks and redirects apply to the built-in pages too.'),
  'enable-edit-actions': added(off("Under `privet run`, redirects Privoxy's editor addresses to the console."), false),

  debug: compiled('NUMBER', 'Adds topics to the log.'),
  logdir: path('The folder of the log file.'),
  logfile: path('The log file. Without it the log goes to standard error.'),

  templdir: ignored('text', 'The pages are built in.'),
  'temporary-directory': ignored('text', 'External filters read from a pipe, so they need no temporary file.'),
  'certificate-directory': ignored('text', 'Host certificates are kept in memory.'),
  'split-large-forms': ignored('switch', "The console's editor has no large forms."),
  'single-threaded': ignored('switch', 'One thread serves all connections without making any wait for another.'),
  'receive-buffer-size': ignored('number', 'Node sizes its read buffers itself.'),
  'enable-accept-filter': ignored('text', 'Node has no accept filters.'),
  'activity-animation': WINDOWS_ONLY,
  'close-button-minimizes': WINDOWS_ONLY,
  'hide-console': WINDOWS_ONLY,
  'log-buffer-size': WINDOWS_ONLY,
  'log-font-name': WINDOWS_ONLY,
  'log-font-size': WINDOWS_ONLY,
  'log-highlight-messages': WINDOWS_ONLY,
  'log-max-lines': WINDOWS_ONLY,
  'log-messages': WINDOWS_ONLY,
  'show-on-task-bar': WINDOWS_ONLY,
} as const satisfies Record<string, DirectiveDefinition>;

export type DirectiveName = keyof typeof DIRECTIVES;

/** The names of the directives whose definition fits `Shape`. */
export type DirectivesLike<Shape> = {
  [Name in DirectiveName]: (typeof DIRECTIVES)[Name] extends Shape ? Name : never;
}[DirectiveName];

export const isDirectiveName = (name: string): name is DirectiveName => Object.hasOwn(DIRECTIVES, name);

export function isValueDirective(definition: DirectiveDefinition): definition is ValueDirective {
  return definition.kind !== 'compiled' && definition.kind !== 'ignored';
}
