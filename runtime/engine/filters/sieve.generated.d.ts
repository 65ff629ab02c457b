/** sieve.wat, assembled. */
export const SIEVE_CODE: Uint8Array<ArrayBuffer>;
