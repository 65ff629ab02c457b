import type { KeyObject } from 'node:crypto';
import { causeOf } from '../../base/error-cause.ts';
import type { Logger } from '../../base/logger.ts';
import type { Finding, RuleSource, Rules } from '../rule-source.ts';
import { sameBytes, verifiedRules } from './bundle-file.ts';
import { type Conditions, download, UnreachableError } from './download.ts';
import { pollPause } from './poll-pause.ts';
import { StateFolder } from './state-folder.ts';

interface UrlSourceOptions {
  readonly publicKeys: readonly KeyObject[];
  readonly pollSeconds: number;
  readonly stateDir?: string;
  readonly log: Logger;
}

/** A bundle on a web host, which is polled. The last good one is kept in the state folder. */
export class UrlSource implements RuleSource {
  /** Without a password or a query, which may hold a token. */
  readonly name: string;
  readonly #state: StateFolder;
  #held: Rules | undefined;
  #lowestSerial = 0;
  /** Those of the bundle held, never of a refused one: its successor may well get the same ETag. */
  #conditions: Conditions = {};
  #polled = false;
  #misses = 0;

  constructor(
    private readonly url: URL,
    private readonly options: UrlSourceOptions,
  ) {
    this.name = url.origin + url.pathname;
    this.#state = new StateFolder(options.stateDir);
  }

  async first(): Promise<Rules | undefined> {
    await this.#state.prepare();
    this.#lowestSerial = await this.#state.readSerial();
    try {
      const bytes = this.#state.readBundle();
      return bytes && this.hold(this.verify(bytes));
    } catch (error) {
      this.options.log.alert(`Not using the stored bundle ${this.#state.bundleFile}: ${causeOf(error)}`);
      return undefined;
    }
  }

  async next(): Promise<Finding> {
    this.#polled = true;
    const misses = this.#misses;
    this.#misses = 0;
    const found = await download(this.url, this.#conditions).catch((error) => {
      if (error instanceof UnreachableError) this.#misses = misses + 1;
      throw error;
    });
    if (found === undefined) return 'current';
    const finding = sameBytes(this.#held, found.bytes) ? 'current' : await this.accept(found.bytes);
    this.#conditions = found.conditions;
    return finding;
  }

  pause(): number {
    const history = { hasRules: this.#held !== undefined, misses: this.#misses };
    return this.#polled ? pollPause(this.options.pollSeconds * 1000, history) : 0;
  }

  /** Rules that could not be stored are refused, or a restart would bring back older ones. */
  private async accept(bytes: Uint8Array): Promise<Rules> {
    const rules = this.verify(bytes);
    await this.#state.store(rules);
    return this.hold(rules);
  }

  private verify(bytes: Uint8Array): Rules {
    const rules = verifiedRules(bytes, this.options.publicKeys);
    const { serial } = rules.ruleset;
    if (serial >= this.#lowestSerial) return rules;
    throw new Error(`the bundle is older: its serial is ${serial}, and this device has had ${this.#lowestSerial}`);
  }

  private hold(rules: Rules): Rules {
    this.#held = rules;
    this.#lowestSerial = rules.ruleset.serial;
    return rules;
  }
}
