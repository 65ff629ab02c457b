import type { RequestFacts } from '../../message/request-facts.ts';
import type { Target } from '../../message/target.ts';
import { BrowserRequest } from '../lists/browser-request.ts';
import type { PublicSuffixes } from '../lists/public-suffixes.ts';
import { hostName } from '../patterns/host-matcher.ts';

/** One request on its way through the rules. */
export class Query {
  readonly target: Target;
  readonly host: string;
  readonly facts: RequestFacts | undefined;
  readonly suffixes: PublicSuffixes;
  #browser: BrowserRequest | undefined;

  constructor(target: Target, facts: RequestFacts | undefined, suffixes: PublicSuffixes) {
    this.target = target;
    this.host = hostName(target.host);
    this.facts = facts;
    this.suffixes = suffixes;
  }

  /** Only list rules ask, so other rulesets never read a header for it. */
  get browser(): BrowserRequest {
    this.#browser ??= new BrowserRequest(this);
    return this.#browser;
  }
}
