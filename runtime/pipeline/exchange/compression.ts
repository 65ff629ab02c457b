// `enable-compression`: what the proxy changed or made is sent as zlib deflate to a client that accepts it.
import { promisify } from 'node:util';
import { zlib } from '../../base/node-zlib.ts';
import { findHeader } from '../../message/head.ts';
import type { Exchange } from './exchange.ts';

export const COMPRESSED_LINE = 'Content-Encoding: deflate';
/** Up to this size compression gains too little. */
const SMALL_BODY = 1024;
const ACCEPTS_DEFLATE = /deflate(?! *; *q=0(?:\.0*)? *(?:,|$))/;

const optionsOf = ({ environment }: Exchange) => ({ level: environment.ruleset.settings['compression-level'] });

export function shouldCompress({ environment, received }: Exchange, length: number): boolean {
  if (!environment.ruleset.settings['enable-compression'] || length <= SMALL_BODY) return false;
  return ACCEPTS_DEFLATE.test(findHeader(received.headers, 'accept-encoding') ?? '');
}

export function compress(exchange: Exchange, body: Buffer): Promise<Buffer> {
  return promisify(zlib().deflate)(body, optionsOf(exchange));
}

/** For the proxy's own pages, which are byte strings. */
export function compressPage(exchange: Exchange, body: string): string {
  return zlib().deflateSync(Buffer.from(body, 'latin1'), optionsOf(exchange)).toString('latin1');
}
