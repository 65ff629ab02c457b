import type { Exchange } from '../exchange/exchange.ts';
import { isKeyword } from '../exchange/keyword.ts';

/** One walk over the lines of a head. Edits leave notes in it for the steps after them. */
export interface Pass {
  readonly exchange: Exchange;
  hasHost: boolean;
  hasForwardedFor: boolean;
  hasUnknownExpectation: boolean;
  /** The values of the Connection lines. */
  connection: string | undefined;
  proxyConnection: string | undefined;
  /** The first Content-Type line, as the server sent it. */
  contentType: string | undefined;
  contentEncoding: string | undefined;
  hasLength: boolean;
  /** The body may be filtered as far as the request and the status go. */
  readonly filterable: boolean;
}

export function beginPass(exchange: Exchange, filterable: boolean): Pass {
  return {
    exchange,
    hasHost: false,
    hasForwardedFor: false,
    hasUnknownExpectation: false,
    connection: undefined,
    proxyConnection: undefined,
    contentType: undefined,
    contentEncoding: undefined,
    hasLength: false,
    filterable,
  };
}

/** Gives the line that takes the place of `line`, or undefined to remove it. */
export type Edit = (line: string, pass: Pass) => string | undefined;

/** Edits by the lower-case name of their header. */
export type Edits = Readonly<Record<string, Edit>>;

/** The key of an edit that sees every line. */
export const ANY_HEADER = '*';

export const remove: Edit = () => undefined;

export function replaceValue(name: string, value: string): Edit {
  const line = `${name}: ${value}`;
  return () => line;
}

export function blockOrReplace(name: string, parameter: string): Edit {
  return isKeyword(parameter, 'block') ? remove : replaceValue(name, parameter);
}

/** Repeated lines of a list header count as one list. */
export function joinList(earlier: string | undefined, value: string): string {
  return earlier === undefined ? value : `${earlier}, ${value}`;
}
