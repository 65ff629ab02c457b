export { UsageError } from '../../../runtime/service/cli/usage-error.ts';

/** Ends a command with one line and exit status 1. Without a message, the diagnostics have said it all. */
export class Refusal extends Error {}
