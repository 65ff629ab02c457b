import { findHeader } from './head.ts';

/** What a decision may depend on besides the URL. */
export interface RequestFacts {
  /** The header lines as the client sent them. Adblock rules learn the request's type and page from them. */
  readonly headers?: readonly string[];
  /** Gives what `findHeader` would find among `headers`, for a caller that can do so without making the lines. */
  findHeader?(name: string): string | undefined;
  readonly method?: string;
  readonly clientTags?: readonly string[];
}

/** The value of the request's first header with this name, which must be given in lower case. */
export function headerOf(facts: RequestFacts, name: string): string | undefined {
  return facts.findHeader ? facts.findHeader(name) : facts.headers && findHeader(facts.headers, name);
}
