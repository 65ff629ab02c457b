import { createPublicKey, type KeyObject } from 'node:crypto';
import { toByteString } from './base/byte-string.ts';
import { SILENT_LOG } from './base/logger.ts';
import type { Actions } from './engine/actions/table.ts';
import { openBundle } from './engine/bundle/open-bundle.ts';
import { decide, type Question, readUrl } from './engine/decide.ts';
import type { Ruleset } from './engine/ruleset.ts';
import { ProxyState } from './pipeline/exchange/proxy-state.ts';
import { createProxyServer } from './proxy/proxy-server.ts';

export { BundleError } from './engine/format/bundle-error.ts';
export type { Actions };

export interface LoadOptions {
  /** Ed25519 keys, as objects or in PEM. With any, only a bundle that one of them signed is accepted. */
  readonly publicKeys?: readonly (KeyObject | string)[];
}

export interface DecideOptions {
  /** The request's headers. The client-header taggers run on them, and Adblock rules read type and page from them. */
  readonly headers?: Readonly<Record<string, string | readonly string[] | undefined>>;
  /** The default is GET. */
  readonly method?: string;
  /** As if taggers had made them. */
  readonly tags?: readonly string[];
  readonly clientTags?: readonly string[];
}

export interface Decision {
  /** The actions that are on. The object is frozen. */
  readonly actions: Actions;
}

export interface Rules {
  readonly serial: number;
  readonly revision: string | undefined;
  /** Throws a `TypeError` for a URL that cannot be read, and a `RangeError` for a huge one that takes too long. */
  decide(url: string | URL, options?: DecideOptions): Decision;
}

export interface ProxyOptions {
  /** Overrides the rules' `ca-directory`, for HTTPS inspection. */
  readonly caDirectory?: string;
  readonly caPassword?: string;
  readonly allowExternalFilters?: boolean;
}

export interface PrivetProxy {
  /** Port 0 takes a free one. Without arguments it listens where the rules' first `listen-address` says. */
  listen(port?: number, host?: string): Promise<{ host: string; port: number }>;
  /** Requests that have begun end under the old rules, and connections stay open. */
  update(rules: Rules): void;
  close(): Promise<void>;
}

const rulesets = new WeakMap<Rules, Ruleset>();

/** Throws `BundleError`. The bundle's tables are used where they lie, so its bytes must not change afterwards. */
export function loadBundle(bundle: Uint8Array, { publicKeys = [] }: LoadOptions = {}): Rules {
  if (!(bundle instanceof Uint8Array)) throw new TypeError('a bundle must be given as its bytes');
  const keys = publicKeys.map((key) => (typeof key === 'string' ? createPublicKey(key) : key));
  const ruleset = openBundle(bundle, { publicKeys: keys });
  const rules: Rules = {
    serial: ruleset.serial,
    revision: ruleset.revision,
    decide: (url, options) => ({ actions: decide(ruleset, readUrl(String(url)), options && toQuestion(options)) }),
  };
  rulesets.set(rules, ruleset);
  return rules;
}

export function createProxy(
  rules: Rules,
  { caDirectory, caPassword, allowExternalFilters }: ProxyOptions = {},
): PrivetProxy {
  const ruleset = rulesetOf(rules);
  const state = new ProxyState();
  const server = createProxyServer(ruleset, { log: SILENT_LOG, state, caDirectory, caPassword, allowExternalFilters });
  return {
    async listen(port, host = '127.0.0.1') {
      await server.loadAuthority();
      const [address] = await server.listen([
        port === undefined ? ruleset.settings.listenAddresses[0] : { host, port },
      ]);
      return address;
    },
    update: (next) => server.swap(rulesetOf(next)),
    close: () => server.close(),
  };
}

function rulesetOf(rules: Rules): Ruleset {
  const ruleset = rulesets.get(rules);
  if (!ruleset) throw new TypeError('expected the rules that loadBundle gives');
  return ruleset;
}

function toQuestion({ headers, method, tags, clientTags }: DecideOptions): Question {
  return {
    headers: headers && headerLines(headers),
    method,
    tags: tags?.map(toByteString),
    clientTags: clientTags?.map(toByteString),
  };
}

function headerLines(headers: NonNullable<DecideOptions['headers']>): string[] {
  const lines: string[] = [];
  for (const [name, value = []] of Object.entries(headers)) {
    for (const each of Array.isArray(value) ? value : [value]) lines.push(toByteString(`${name}: ${each}`));
  }
  return lines;
}
