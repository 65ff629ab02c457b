import type { Match } from './match.ts';

/** How a request ended. `local` is a built-in page; `failed` is an error page or an aborted connection. */
export type RequestOutcome = 'forwarded' | 'tunnelled' | 'blocked' | 'redirected' | 'local' | 'failed';

/** A filter that the rules asked for, and that did not run to its end. */
export interface SkippedFilter {
  readonly name: string;
  readonly reason: string;
}

/**
 * What became of one request. It is plain data, its text is ready to be shown, and it holds no password. The access
 * log, the metrics and the library's listener all read it.
 */
export interface RequestRecord {
  /** When the request arrived, in ISO 8601. */
  readonly time: string;
  /** The client's IP address. */
  readonly client: string;
  readonly method: string;
  /** The whole URL, or the `host:port` of a CONNECT. */
  readonly url: string;
  /** The client's protocol: `HTTP/1.0`, `HTTP/1.1` or `HTTP/2.0`. */
  readonly protocol: string;
  /** The page that asked for it, as the Referer or Origin header gives it. */
  readonly page?: string;
  /** Its resource type as block lists name it, such as `script`, where the client's headers tell. */
  readonly type?: string;
  readonly outcome: RequestOutcome;
  /** The rule that blocked or redirected it. */
  readonly rule?: Match;
  /** Why it failed: a code such as `connect-failed`, or `certificate-refused` for a client that distrusts our CA. */
  readonly failure?: string;
  readonly skippedFilters?: readonly SkippedFilter[];
  /** The status that the client was sent, or 499 if it left before it had one. */
  readonly status: number;
  /** The size of the body that the client was sent. */
  readonly bytes: number;
  /** From the request's head to the response's last byte, or to the opening of a tunnel. */
  readonly seconds: number;
  /** The time that the response's body spent in filters, if it went through any. */
  readonly filterSeconds?: number;
}
