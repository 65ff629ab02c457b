/** What a decision may depend on besides the URL. */
export interface RequestFacts {
  /** The header lines as the client sent them. Adblock rules learn the request's type and page from them. */
  readonly headers?: readonly string[];
  readonly method?: string;
  readonly clientTags?: readonly string[];
}
