import { causeOf } from './error-cause.ts';

/** Runs `work`. Should it fail, the error says `what` and then the cause, in one line. */
export async function withErrorContext<Result>(what: string, work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw new Error(`${what}: ${causeOf(error)}`, { cause: error });
  }
}
