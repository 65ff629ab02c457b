import { createPublicKey, type KeyObject } from 'node:crypto';
import { toByteString } from './base/byte-string.ts';
import { SILENT_LOG } from './base/logger.ts';
import type { Actions } from './engine/actions/table.ts';
import { openBundle } from './engine/bundle/open-bundle.ts';
import { type DecisionInput, decide, readUrl } from './engine/decide.ts';
import { explainUrl, type UrlExplanation } from './engine/explain-url.ts';
import { GivenHeaders, headerLines } from './engine/given-headers.ts';
import { withContext } from './engine/request-context.ts';
import type { Ruleset } from './engine/ruleset.ts';
import type { RequestRecord } from './message/request-record.ts';
import { ProxyState } from './pipeline/exchange/proxy-state.ts';
import type { ProxyObserver } from './proxy/options.ts';
import { createProxyServer } from './proxy/proxy-server.ts';

export { BundleError } from './engine/format/bundle-error.ts';
export type { Actions, RequestRecord, UrlExplanation };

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
  /** The page that makes the request. It stands for a Referer header. */
  readonly page?: string | URL;
  /** The resource type as block lists name it, such as `script`. It stands for the headers that show it. */
  readonly type?: string;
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
  /** Also gives the rules that match, as `privet explain --json` prints them. Throws as `decide` does. */
  explain(url: string | URL, options?: DecideOptions): UrlExplanation;
}

export interface ProxyOptions {
  /** Overrides the rules' `ca-directory`, for HTTPS inspection. */
  readonly caDirectory?: string;
  readonly caPassword?: string;
  readonly allowExternalFilters?: boolean;
  /** Hears of each request once, when it has ended. What it throws or rejects with is ignored. */
  readonly onRequest?: (record: RequestRecord) => unknown;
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
    decide: (url, options) => ({ actions: decide(ruleset, readUrl(String(url)), options && toLazyInput(options)) }),
    explain: (url, options = {}) => explainUrl(ruleset, String(url), toDecisionInput(options)),
  };
  rulesets.set(rules, ruleset);
  return rules;
}

export function createProxy(
  rules: Rules,
  { caDirectory, caPassword, allowExternalFilters, onRequest }: ProxyOptions = {},
): PrivetProxy {
  const ruleset = rulesetOf(rules);
  const state = new ProxyState();
  if (onRequest !== undefined && typeof onRequest !== 'function') throw new TypeError('onRequest must be a function');
  const observer = onRequest && observerFor(onRequest);
  const server = createProxyServer(ruleset, {
    log: SILENT_LOG,
    state,
    caDirectory,
    caPassword,
    allowExternalFilters,
    observer,
  });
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

/** The listener runs outside the proxy's own call stack, so it may even update or close the proxy. */
function observerFor(listener: (record: RequestRecord) => unknown): ProxyObserver {
  return {
    requestEnded(record) {
      Promise.resolve(structuredClone(record))
        .then(listener)
        .catch(() => undefined);
    },
  };
}

function rulesetOf(rules: Rules): Ruleset {
  const ruleset = rulesets.get(rules);
  if (!ruleset) throw new TypeError('expected the rules that loadBundle gives');
  return ruleset;
}

function toLazyInput(options: DecideOptions): DecisionInput {
  const { headers, method, tags, clientTags, page, type } = options;
  const hasMore = tags !== undefined || clientTags !== undefined || page !== undefined || type !== undefined;
  return headers && !hasMore ? new GivenHeaders(headers, method) : toDecisionInput(options);
}

function toDecisionInput({ headers, method, tags, clientTags, page, type }: DecideOptions): DecisionInput {
  const input = {
    headers: headers && headerLines(headers),
    method,
    tags: tags?.map(toByteString),
    clientTags: clientTags?.map(toByteString),
  };
  return withContext(input, { page: page?.toString(), type });
}
