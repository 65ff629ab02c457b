/** How a body is delimited. A codec passes a body on in the same way, where its protocol and its peer allow that. */
export type Framing =
  /** No body. In a response, a Content-Length then describes the body that another request would have got. */
  | { readonly kind: 'none' }
  | { readonly kind: 'length'; readonly length: number }
  /**
   * The length is unknown. A `chunked` body has a marked end and may have trailers, as in HTTP/2 too. `codings` are the
   * transfer codings besides `chunked`, which stay on the body.
   */
  | { readonly kind: 'chunked' | 'until-close'; readonly codings: readonly string[] };

export const NO_BODY: Framing = { kind: 'none' };
export const CHUNKED: Framing = { kind: 'chunked', codings: [] };
export const UNTIL_CLOSE: Framing = { kind: 'until-close', codings: [] };

export const ofLength = (length: number): Framing => ({ kind: 'length', length });

export function isEmpty(framing: Framing): boolean {
  return framing.kind === 'none' || (framing.kind === 'length' && framing.length === 0);
}

/** Whether the body is still wrapped in a transfer coding, such as gzip, once its chunks are undone. */
export function hasTransferCoding(framing: Framing): boolean {
  return 'codings' in framing && framing.codings.length > 0;
}

/** Whether a response ends with its head, whatever its headers say. `method` is the request's, in capitals. */
export function isBodiless(status: number, method: string): boolean {
  if (method === 'CONNECT' && status < 300) return true;
  return method === 'HEAD' || status < 200 || status === 204 || status === 304;
}
