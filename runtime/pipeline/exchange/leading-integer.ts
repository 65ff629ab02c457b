import { parseCInteger } from '../../base/c-integer.ts';

const LEADING_INTEGER = /^[+-]?(?:0[xX][0-9a-fA-F]+|0[0-7]*|[1-9][0-9]*)/;

/** The number that a parameter starts with, in C's notation, or 0. */
export function leadingInteger(text: string): number {
  return parseCInteger(LEADING_INTEGER.exec(text)?.[0] ?? '0') ?? 0;
}
