/** Ends a command with one line and exit status 1. Without a message, the diagnostics have said it all. */
export class Refusal extends Error {}

/** Ends a command with one line and exit status 2. */
export class UsageError extends Error {}
