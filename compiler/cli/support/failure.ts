export { UsageError } from '../../../runtime/service/cli/usage-error.ts';

/** Ends a command with one line and exit status 1. It has no message where diagnostics have been printed already. */
export class CommandFailure extends Error {}
