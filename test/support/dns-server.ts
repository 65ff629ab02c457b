import dgram from 'node:dgram';
import { once } from 'node:events';
import { closeLater } from './servers.ts';

const TYPE_A = 1;

/** A name server that knows these IPv4 addresses, and never answers for a name that begins with `silent`. */
export async function startDnsServer(
  known: Record<string, string>,
  host = '127.0.0.1',
  port = 0,
  onQuery?: (name: string) => void,
) {
  const server = dgram.createSocket('udp4', (query, from) => {
    const labels = [];
    let end = 12;
    for (; query[end] > 0; end += query[end] + 1) labels.push(query.toString('latin1', end + 1, end + 1 + query[end]));
    const name = labels.join('.').toLowerCase();
    onQuery?.(name);
    if (name.startsWith('silent')) return;
    const address = query.readUInt16BE(end + 1) === TYPE_A ? known[name] : undefined;
    const head = [query[0], query[1], 0x81, name in known ? 0x80 : 0x83, 0, 1, 0, address ? 1 : 0, 0, 0, 0, 0];
    const answer = address ? [0xc0, 12, 0, TYPE_A, 0, 1, 0, 0, 0, 0, 0, 4, ...address.split('.').map(Number)] : [];
    server.send(Buffer.from([...head, ...query.subarray(12, end + 5), ...answer]), from.port, from.address);
  });
  await once(server.bind(port, host), 'listening');
  closeLater(() => server.close());
  return { address: `${host}:${server.address().port}` };
}
