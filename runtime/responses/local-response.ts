import type { ResponseHead } from '../http/message.ts';

/** A response that the proxy makes itself. It is complete: the head states the length and whether to close. */
export interface LocalResponse {
  readonly head: ResponseHead;
  /** A byte string, so that one write sends it with the head. Empty in answer to HEAD. */
  readonly body: string;
  readonly keepAlive: boolean;
  /** For the log and the metrics. */
  readonly outcome: 'blocked' | 'redirected' | 'page' | 'error';
  /** The parameter of delay-response, in milliseconds, or 0. */
  readonly delay: number;
}
