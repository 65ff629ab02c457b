// HTTP/2 frame by frame, for what node:http2 would not send, or does not show.
import { EventEmitter, on, once } from 'node:events';
import { constants } from 'node:http2';
import tls from 'node:tls';
import { identity, type startInspecting } from '../../../support/inspected.ts';
import { startServer } from '../../../support/servers.ts';

export const TYPE = {
  data: 0,
  headers: 1,
  reset: 3,
  settings: 4,
  push: 5,
  ping: 6,
  goaway: 7,
  windowUpdate: 8,
  continuation: 9,
  altSvc: 10,
};
export const END_STREAM = constants.NGHTTP2_FLAG_END_STREAM;
export const END_HEADERS = constants.NGHTTP2_FLAG_END_HEADERS;
const ACK = constants.NGHTTP2_FLAG_ACK;
const PREFACE = 'PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n';
const FRAME_HEADER_BYTES = 9;
const MAX_FRAME_BYTES = 16_384;

interface Frame {
  type: number;
  flags: number;
  stream: number;
  payload: Buffer;
}

export function uint32(...values: number[]) {
  const bytes = Buffer.alloc(4 * values.length);
  for (const [index, value] of values.entries()) bytes.writeUInt32BE(value, 4 * index);
  return bytes;
}

export function frame(type: number, flags: number, stream: number, payload: Buffer | string = '') {
  const bytes = Buffer.from(payload);
  return Buffer.concat([uint32(bytes.length * 256 + type), Buffer.of(flags), uint32(stream), bytes]);
}

/** RFC 7541, section 5.2, without Huffman's code. */
function hpackString(text: string) {
  const length = [Math.min(text.length, 127)];
  for (let rest = text.length - 127; rest >= 0; rest = rest < 128 ? -1 : rest >> 7)
    length.push(rest < 128 ? rest : (rest & 127) | 128);
  return Buffer.concat([Buffer.from(length), Buffer.from(text, 'latin1')]);
}

/** `lines` are written as `name: value`. */
export function headers(stream: number, lines: readonly string[], flags = 0) {
  const fields = lines.map((line) => /^(.+?): (.*)$/s.exec(line)?.slice(1) ?? []);
  const block = Buffer.concat(fields.flatMap((field) => [Buffer.of(0), ...field.map(hpackString)]));
  const frames: Buffer[] = [];
  for (let at = 0; at < block.length; at += MAX_FRAME_BYTES) {
    const piece = block.subarray(at, at + MAX_FRAME_BYTES);
    const last = at + piece.length === block.length ? END_HEADERS : 0;
    frames.push(
      at === 0 ? frame(TYPE.headers, flags | last, stream, piece) : frame(TYPE.continuation, last, stream, piece),
    );
  }
  return Buffer.concat(frames);
}

export const data = (stream: number, text: string, flags = 0) => frame(TYPE.data, flags, stream, text);
export const reset = (stream: number, code: number) => frame(TYPE.reset, 0, stream, uint32(code));
export const goaway = (lastStream: number, code = 0) => frame(TYPE.goaway, 0, 0, uint32(lastStream, code));
export const response = (stream: number, text: string, ...lines: string[]) =>
  Buffer.concat([headers(stream, [':status: 200', ...lines]), data(stream, text, END_STREAM)]);

export const requestLines = (authority: string, method = 'GET', path = '/') => [
  `:method: ${method}`,
  ':scheme: https',
  `:authority: ${authority}`,
  `:path: ${path}`,
];

/** One end of a connection. It acknowledges settings and pings by itself, and decodes no headers. */
export class FramePeer {
  readonly frames: Frame[] = [];
  readonly closed: Promise<unknown>;
  private readonly arrivals = new EventEmitter().setMaxListeners(0);
  private unread = Buffer.alloc(0);
  private pings = 0;

  constructor(
    readonly socket: tls.TLSSocket,
    readonly role: 'client' | 'site',
  ) {
    let skipped = role === 'site' ? PREFACE.length : 0;
    this.closed = new Promise((resolve) => socket.on('error', () => {}).on('close', resolve));
    this.closed.then(() => this.arrivals.emit('frame'));
    socket.setNoDelay().on('data', (chunk: Buffer) => {
      this.read(chunk.subarray(skipped));
      skipped = Math.max(0, skipped - chunk.length);
    });
    this.send(Buffer.from(role === 'client' ? PREFACE : ''), frame(TYPE.settings, 0, 0));
  }

  /** In one write. */
  send(...frames: Buffer[]) {
    this.socket.write(Buffer.concat(frames));
    return this;
  }

  /** The first frame of this kind, or nothing if the connection closes without one. */
  async find(wanted: (frame: Frame) => boolean) {
    while (!this.frames.some(wanted) && !this.socket.closed) await once(this.arrivals, 'frame');
    return this.frames.find(wanted);
  }

  first(type: number, stream: number) {
    return this.find((frame) => frame.type === type && frame.stream === stream);
  }

  /** How the other side ends this stream: `complete`, `reset CODE` or `lost`. */
  async ending(stream: number) {
    const ends = ({ type, flags }: Frame) => type === TYPE.reset || (type <= TYPE.headers && flags & END_STREAM);
    const last = await this.find((frame) => frame.stream === stream && Boolean(ends(frame)));
    if (last === undefined) return 'lost';
    return last.type === TYPE.reset ? `reset ${last.payload.readUInt32BE()}` : 'complete';
  }

  body(stream: number) {
    const pieces = this.frames.filter((frame) => frame.type === TYPE.data && frame.stream === stream);
    return pieces.map(({ payload }) => payload.toString('latin1')).join('');
  }

  /** Resolves once the other side has read all that was sent. Says whether the connection is still open. */
  async ping() {
    const token = uint32(0, ++this.pings);
    this.send(frame(TYPE.ping, 0, 0, token));
    return (await this.find(({ type, payload }) => type === TYPE.ping && payload.equals(token))) !== undefined;
  }

  private read(chunk: Buffer) {
    let bytes = Buffer.concat([this.unread, chunk]);
    while (bytes.length >= FRAME_HEADER_BYTES && bytes.length >= FRAME_HEADER_BYTES + bytes.readUIntBE(0, 3)) {
      const end = FRAME_HEADER_BYTES + bytes.readUIntBE(0, 3);
      const [type, flags, payload] = [bytes[3], bytes[4], bytes.subarray(FRAME_HEADER_BYTES, end)];
      this.frames.push({ type, flags, stream: bytes.readUInt32BE(5), payload });
      if (type === TYPE.settings && flags !== ACK) this.send(frame(type, ACK, 0));
      if (type === TYPE.ping && flags !== ACK) this.send(frame(type, ACK, 0, payload));
      bytes = bytes.subarray(end);
    }
    this.unread = bytes;
    this.arrivals.emit('frame');
  }
}

export async function frameClient({ secure }: Awaited<ReturnType<typeof startInspecting>>, authority: string) {
  return new FramePeer(await secure(authority, { ALPNProtocols: ['h2'] }), 'client');
}

/** A site whose part the test plays: `next()` gives its connections in the order in which they came. `http1` takes those in HTTP/1.1. */
export async function startFrameSite({ http1 }: { http1?: tls.Server } = {}) {
  const server = tls.createServer({ ...identity, ALPNProtocols: http1 ? ['h2', 'http/1.1'] : ['h2'] }, (socket) =>
    socket.alpnProtocol === 'h2'
      ? server.emit('peer', new FramePeer(socket, 'site'))
      : http1?.emit('secureConnection', socket),
  );
  const peers = on(server, 'peer');
  const listening = await startServer(server);
  const next = async (): Promise<FramePeer> => (await peers.next()).value[0];
  return Object.assign(listening, { next, name: `site.test:${listening.port}` });
}
