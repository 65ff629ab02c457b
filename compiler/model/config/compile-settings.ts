import type { Diagnostic } from '../../../grammar/source/diagnostic.ts';
import type { SourceText } from '../../../grammar/source/source-text.ts';
import type { TrustFile } from '../../../grammar/trust/ast.ts';
import { isLoopback } from '../../../runtime/base/endpoint.ts';
import { maskPasswords, PASSWORD_MASK } from '../../../runtime/base/secrets.ts';
import {
  DIRECTIVES,
  type DirectiveDefinition,
  type DirectiveName,
  isDirectiveName,
} from '../../../runtime/engine/settings/directives.ts';
import {
  CONNECT_POLICIES,
  DEFAULT_SETTINGS,
  type Settings,
  type TrustRule,
  type WrittenDirective,
} from '../../../runtime/engine/settings/settings.ts';
import { type ConfigLine, linesOf, type ParsedConfig } from '../../load/config-line.ts';
import { parseListUrl, publicUrl } from '../../load/list-url.ts';
import { compileUrlPattern } from '../url-pattern.ts';
import { checkConsoleAddress, readAccessRule, readListenAddress } from './addresses.ts';
import { CONFIG_CODES } from './codes.ts';
import { readForwardRule } from './forwards.ts';
import { reportUnknownDirective } from './unknown-directive.ts';
import { readChoice, readNumber, readText, readValue } from './values.ts';

interface ParsedTrust {
  readonly source: SourceText;
  readonly ast: TrustFile;
}

/** Privoxy's defaults close every connection. With no config to be compatible with, they are kept open. */
export const WITHOUT_CONFIG = { 'keep-alive-timeout': 60, 'default-server-timeout': 60 } satisfies Partial<Settings>;

/** Several configs count as one, in their order. */
export function compileSettings(
  { configs, trust }: { configs: readonly ParsedConfig[]; trust?: ParsedTrust },
  diagnostics: Diagnostic[],
): Settings {
  const lines = configs.flatMap((config) => linesOf(config, diagnostics));
  const values = Object.fromEntries(lines.flatMap(readPlainDirective));
  return {
    ...DEFAULT_SETTINGS,
    ...(configs.length === 0 && WITHOUT_CONFIG),
    ...values,
    ...readCompiledDirectives(lines),
    ...(trust && { trust: compileTrust(trust, diagnostics) }),
    written: lines.filter(({ name }) => isDirectiveName(name)).map(asWritten),
  };
}

/** The setting that a line gives, if it is a plain directive. Reports lines that are unknown or do nothing. */
function readPlainDirective(line: ConfigLine): [string, unknown][] {
  const definition: DirectiveDefinition | undefined = isDirectiveName(line.name) ? DIRECTIVES[line.name] : undefined;
  if (definition === undefined) {
    reportUnknownDirective(line);
  } else if (definition.kind === 'ignored') {
    // A switch that is off has no effect in Privoxy either, so it gets no note.
    const isEnabled = definition.argument === 'text' || readValue(line, { kind: definition.argument });
    const details = { at: line.node.name, hint: asHint(definition.help) };
    if (isEnabled) line.report(CONFIG_CODES.noEffect, `${line.name} has no effect in Privet`, details);
  } else if (definition.kind !== 'compiled') {
    const value = readValue(line, definition);
    if (value !== undefined) return [[line.name, value]];
  }
  return [];
}

const asHint = (sentence: string): string =>
  sentence
    .replace(/^(?!Node)./, (first) => first.toLowerCase())
    .replace(/`/g, '"')
    .replace(/\.$/, '');

function readCompiledDirectives(lines: readonly ConfigLine[]): Partial<Settings> {
  const readAll = <Value>(read: (line: ConfigLine) => Value | undefined): Value[] =>
    lines.map(read).filter((value) => value !== undefined);
  const named = <Value>(name: DirectiveName, read: (line: ConfigLine) => Value | undefined) =>
    readAll((line) => (line.name === name ? read(line) : undefined));

  // `referencedFiles` reads these. Here a missing argument is reported.
  for (const name of ['confdir', 'actionsfile', 'blocklist', 'allowlist', 'filterfile', 'trustfile'] as const) {
    named(name, readText);
  }
  const hasAccessRules = lines.some((line) => line.is('AccessDirective'));
  const listenAddresses = named('listen-address', (line) => readCheckedListenAddress(line, hasAccessRules));
  const maxClientConnections = named('max-client-connections', (line) => readNumber(line, { minimum: 1 })).at(-1);
  named('console-address', checkConsoleAddress);
  return {
    connectPolicy: named('connect-policy', (line) => readChoice(line, CONNECT_POLICIES)).at(-1) ?? 'dns',
    ...(listenAddresses.length > 0 && { listenAddresses }),
    ...(maxClientConnections !== undefined && { maxClientConnections }),
    accessRules: readAll((line) => (line.is('AccessDirective') ? readAccessRule(line) : undefined)),
    forwards: readAll((line) => (line.is('ForwardDirective') ? readForwardRule(line) : undefined)),
    clientTags: readAll(({ node }) =>
      node.kind === 'ClientTagDirective' ? { name: node.tag.text, description: node.description.text } : undefined,
    ),
    clientHeaderOrder:
      named('client-header-order', readText)
        .at(-1)
        ?.split(/[ \t]+/) ?? [],
    trustInfoUrls: named('trust-info-url', readText),
    debug: named('debug', readNumber).reduce((bits, more) => bits | more, 0),
  };
}

function readCheckedListenAddress(
  line: ConfigLine,
  hasAccessRules: boolean,
): Settings['listenAddresses'][number] | undefined {
  const address = readListenAddress(line);
  if (address && !hasAccessRules && !isLoopback(address.host)) {
    line.report(CONFIG_CODES.openProxy, 'anyone who can reach this address can use the proxy', {
      hint: 'add a permit-access line, or give the proxy passwords with --auth-file',
    });
  }
  return address;
}

function asWritten(line: ConfigLine): WrittenDirective {
  if (line.name === 'ca-password') return { name: line.name, value: PASSWORD_MASK };
  const url = /^(?:block|allow)list$/.test(line.name) && parseListUrl(line.argument);
  if (url) return { name: line.name, value: publicUrl(url) };
  return { name: line.name, value: line.is('ForwardDirective') ? maskPasswords(line.argument) : line.argument };
}

function compileTrust({ source, ast }: ParsedTrust, diagnostics: Diagnostic[]): TrustRule[] {
  return ast.lines.flatMap((entry) => {
    if (entry.kind === 'BadLine') return [];
    const pattern = compileUrlPattern(source, entry.pattern, diagnostics);
    return pattern ? [{ kind: entry.effect, pattern, text: entry.text }] : [];
  });
}

/** The CA's password, which `privet run` takes from the config since no bundle holds it. */
export function caPasswordOf(configs: readonly ParsedConfig[]): string | undefined {
  return configs.flatMap((config) => linesOf(config)).findLast(({ name }) => name === 'ca-password')?.argument;
}
