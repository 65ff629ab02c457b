import type { RequestFacts } from '../../message/request-facts.ts';
import type { Target } from '../../message/target.ts';
import { BrowserRequest, type ListContext } from '../lists/browser-request.ts';
import { hostNameOf } from '../patterns/host-matcher.ts';

const AS_DOCUMENT = ['Sec-Fetch-Dest: document'];

/** One request on its way through the rules. */
export class Query {
  readonly target: Target;
  readonly host: string;
  readonly facts: RequestFacts | undefined;
  readonly context: ListContext;
  private cachedBrowser: BrowserRequest | undefined;

  constructor(target: Target, facts: RequestFacts | undefined, context: ListContext) {
    this.target = target;
    this.host = hostNameOf(target);
    this.facts = facts;
    this.context = context;
  }

  /** Only list rules ask, so other rulesets never read a header for it. */
  get browser(): BrowserRequest {
    this.cachedBrowser ??= new BrowserRequest(this);
    return this.cachedBrowser;
  }

  /** The request that opens `target` as a top-level page. */
  asDocument(target = this.target): Query {
    const method = target === this.target ? this.facts?.method : undefined;
    return new Query(target, { headers: AS_DOCUMENT, method, clientTags: this.facts?.clientTags }, this.context);
  }
}
