import { type Endpoint, formatEndpoint } from '../../base/endpoint.ts';
import { NO_BODY } from '../../message/framing.ts';
import { isHeader, type ResponseHead } from '../../message/head.ts';
import type { Forwarder } from '../../message/route.ts';
import type { Target } from '../../message/target.ts';
import { withFraming } from '../http1/framing.ts';
import { createResponseReader } from '../http1/head-reader.ts';
import { writeHead } from '../http1/message-writer.ts';
import type { Channel } from '../net/channel.ts';

/** What a parent gets in the request line. RFC 9112, section 3.2.4: an empty path stands for `*`. */
export function targetForParent(method: string, target: Target): string {
  if (method === 'CONNECT') return formatEndpoint(target);
  return `http://${target.authority}${target.path === '*' ? '' : target.path}`;
}

/** The headers for an HTTP parent: with its credentials, if its `forward` line has any. */
export function withParentCredentials(headers: readonly string[], { credentials }: Forwarder): readonly string[] {
  if (credentials === undefined) return headers;
  const encoded = Buffer.from(`${credentials.user}:${credentials.password}`, 'latin1').toString('base64');
  return [...headers.filter((line) => !isHeader(line, 'proxy-authorization')), `Proxy-Authorization: Basic ${encoded}`];
}

/** Asks an HTTP parent for a tunnel, for an inspected request. `headers` are those of the client's CONNECT. */
export async function tunnelThroughParent(
  channel: Channel,
  parent: Forwarder,
  destination: Endpoint,
  headers: readonly string[],
): Promise<void> {
  const authority = formatEndpoint(destination);
  const lines = [`Host: ${authority}`, ...headers.filter((line) => !isHeader(line, 'host'))];
  writeHead(
    channel.output,
    `CONNECT ${authority} HTTP/1.1`,
    withFraming(withParentCredentials(lines, parent), NO_BODY),
  );
  channel.output.flush();
  const { status, reason } = await finalResponse(channel);
  if (status >= 300) throw new Error(`it answered ${status} ${reason}`);
}

function finalResponse(channel: Channel): Promise<ResponseHead> {
  const reader = createResponseReader();
  return new Promise((resolve, reject) => {
    const onInput = (): void => {
      let head = reader.read(channel.input);
      while (head !== undefined && head.status < 200) head = reader.read(channel.input);
      if (head !== undefined) {
        channel.listener = undefined;
        resolve(head);
      } else if (channel.exhausted) reject(new Error(channel.failure ?? 'it closed the connection'));
    };
    channel.listener = { onInput, onProgress: () => undefined, onFault: reject };
    onInput();
  });
}
