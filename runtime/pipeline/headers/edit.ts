import type { Exchange } from '../exchange/exchange.ts';
import { isKeyword } from '../exchange/keyword.ts';

/** The state of one pass over a head's lines. Edits record in it what later steps need to know. */
export interface Pass {
  readonly exchange: Exchange;
  hasHost: boolean;
  hasForwardedFor: boolean;
  hasUnknownExpectation: boolean;
  /** The first Content-Type line, as the server sent it. */
  contentType: string | undefined;
  contentEncoding: string | undefined;
  /** The body may be filtered as far as the request and the status go. */
  readonly filterable: boolean;
  /** The header names had no letter case on the wire. */
  readonly caseless: boolean;
}

export function beginPass(exchange: Exchange, filterable: boolean, caseless = false): Pass {
  return {
    exchange,
    hasHost: false,
    hasForwardedFor: false,
    hasUnknownExpectation: false,
    contentType: undefined,
    contentEncoding: undefined,
    filterable,
    caseless,
  };
}

/** Gives the line that takes the place of `line`, or undefined to remove it. */
export type HeaderEdit = (line: string, pass: Pass) => string | undefined;

/** Edits by the lower-case name of their header. */
export type HeaderEdits = Readonly<Record<string, HeaderEdit>>;

/** The key of an edit that sees every line. */
export const ANY_HEADER = '*';

export const remove: HeaderEdit = () => undefined;

export function replaceValue(name: string, value: string): HeaderEdit {
  const line = `${name}: ${value}`;
  return () => line;
}

export function blockOrReplace(name: string, parameter: string): HeaderEdit {
  return isKeyword(parameter, 'block') ? remove : replaceValue(name, parameter);
}
