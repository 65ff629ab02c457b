import { createHash } from 'node:crypto';
import type http from 'node:http';
import { gzipSync } from 'node:zlib';
import { startHttpOrigin } from './servers.ts';

type Content = Record<string, string | Uint8Array | http.RequestListener>;

/** An Adblock list that blocks these names under `.test`. A name that starts with `!` is a line as it stands. */
export const listOf = (...names: string[]) =>
  `! Title: Test\n${names.map((name) => (name[0] === '!' ? `${name}\n` : `||${name}.test^\n`)).join('')}`;

/** Serves `content` by path, with ETags and gzip. `answers` has the path and status of each response that it made up. */
export function listHandler(content: Content, answers: string[] = []): http.RequestListener {
  return (request, response) => {
    const found = content[request.url ?? ''];
    if (typeof found === 'function') return found(request, response);
    const etag = `"${createHash('sha256')
      .update(found ?? '')
      .digest('hex')}"`;
    const status = found === undefined ? 404 : request.headers['if-none-match'] === etag ? 304 : 200;
    answers.push(`${request.url} ${status}`);
    if (status !== 200) return response.writeHead(status).end();
    if (!request.headers['accept-encoding']?.includes('gzip')) return response.writeHead(406).end();
    return response.writeHead(200, { etag, 'content-encoding': 'gzip' }).end(gzipSync(found));
  };
}

export async function startListHost(content: Content) {
  const answers: string[] = [];
  const server = await startHttpOrigin(listHandler(content, answers));
  return Object.assign(server, { content, answers, origin: `http://${server.authority}` });
}
