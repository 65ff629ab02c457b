import type { Failure } from './failure.ts';

/** Ends an exchange with one of the error pages. The message is shown to the client, so it holds no password. */
export class ExchangeError extends Error {
  readonly failure: Failure;

  constructor(failure: Failure, cause = '') {
    super(cause);
    this.failure = failure;
  }
}

/** Ends an exchange with no answer at all: the client's stream is closed, and the client decides whether to try again. */
export class UnansweredError extends ExchangeError {}

/** The server has not begun on the request, so its client may safely send it again. */
export class RefusedError extends UnansweredError {}
