/** A wrong command line, which ends the program with one line and exit status 2. */
export class UsageError extends Error {}
