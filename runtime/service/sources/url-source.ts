import type { KeyObject } from 'node:crypto';
import type { Endpoint } from '../../base/endpoint.ts';
import { causeOf } from '../../base/error-cause.ts';
import type { Logger } from '../../base/logger.ts';
import { VERSION } from '../../base/version.ts';
import { MAX_BUNDLE_BYTES } from '../../engine/format/limits.ts';
import { DEFAULT_SETTINGS } from '../../engine/settings/settings.ts';
import { download, UnreachableError } from '../download/download.ts';
import { routeFromVariables } from '../download/proxy-variables.ts';
import type { CacheValidator } from '../download/validator.ts';
import type { CheckResult, LoadedBundle, RuleSource } from '../rule-source.ts';
import { sameBytes, verifiedRules } from './bundle-file.ts';
import { pollPause } from './poll-pause.ts';
import { StateFolder } from './state-folder.ts';

interface UrlSourceOptions {
  readonly publicKeys: readonly KeyObject[];
  readonly pollSeconds: number;
  readonly stateDir?: string;
  /** For the bundle's own origin, with names in lower case. */
  readonly bundleHeaders?: Readonly<Record<string, string>>;
  /** The addresses of `--listen`. */
  readonly listen?: readonly Endpoint[];
  readonly log: Logger;
}

/** A bundle on a web host, which is polled. The last good one is kept in the state folder. */
export class UrlSource implements RuleSource {
  /** Without a password or a query, which may hold a token. */
  readonly name: string;
  private readonly state: StateFolder;
  private active: LoadedBundle | undefined;
  private lowestSerial = 0;
  /** That of the active bundle, never of a refused one: its successor may well get the same ETag. */
  private validator: CacheValidator | undefined;
  private polled = false;
  private failures = 0;
  private retryAfterMs = 0;

  constructor(
    private readonly url: URL,
    private readonly options: UrlSourceOptions,
  ) {
    this.name = url.origin + url.pathname;
    this.state = new StateFolder(options.stateDir);
  }

  async first(): Promise<LoadedBundle | undefined> {
    await this.state.prepare();
    this.lowestSerial = await this.state.readSerial();
    try {
      const bytes = this.state.readBundle();
      return bytes && this.activate(this.verify(bytes));
    } catch (error) {
      this.options.log.alert(`Not using the stored bundle ${this.state.bundleFile}: ${causeOf(error)}`);
      return undefined;
    }
  }

  async next(): Promise<CheckResult> {
    this.polled = true;
    const { failures } = this;
    this.failures = this.retryAfterMs = 0;
    const found = await this.download().catch((error) => {
      if (error instanceof UnreachableError) [this.failures, this.retryAfterMs] = [failures + 1, error.retryAfterMs];
      throw error;
    });
    if (found === undefined) return 'current';
    const result = sameBytes(this.active, found.bytes) ? 'current' : await this.accept(found.bytes);
    this.validator = found.validator;
    return result;
  }

  pause(): number {
    const history = { hasRules: this.active !== undefined, failures: this.failures, retryAfterMs: this.retryAfterMs };
    return this.polled ? pollPause(this.options.pollSeconds * 1000, history) : 0;
  }

  private download(): ReturnType<typeof download> {
    const { listen = [], bundleHeaders } = this.options;
    const own = listen.length > 0 ? listen : (this.active?.ruleset.settings ?? DEFAULT_SETTINGS).listenAddresses;
    return download(this.url, {
      userAgent: `privet-proxy/${VERSION}`,
      maxBytes: MAX_BUNDLE_BYTES,
      routeTo: (url) => routeFromVariables(url, process.env, own),
      validator: this.validator,
      originHeaders: bundleHeaders,
    });
  }

  /** Rules that could not be stored are refused, or a restart would bring back older ones. */
  private async accept(bytes: Uint8Array): Promise<LoadedBundle> {
    const rules = this.verify(bytes);
    await this.state.store(rules);
    return this.activate(rules);
  }

  private verify(bytes: Uint8Array): LoadedBundle {
    const rules = verifiedRules(bytes, this.options.publicKeys);
    const { serial } = rules.ruleset;
    if (serial >= this.lowestSerial) return rules;
    throw new Error(`the bundle is older: its serial is ${serial}, and this device has had ${this.lowestSerial}`);
  }

  private activate(rules: LoadedBundle): LoadedBundle {
    this.active = rules;
    this.lowestSerial = rules.ruleset.serial;
    return rules;
  }
}
