import type { RequestHead, ResponseHead } from '../../message/head.ts';
import { normalizeHeaderLines } from '../../message/header-lines.ts';
import { parseRequestLine, parseStatusLine, type RequestLine, type StatusLine } from '../../message/start-line.ts';
import type { ByteQueue } from '../net/byte-queue.ts';
import { MAX_HEAD_BYTES, MAX_HEADER_LINES } from './limits.ts';
import { HeadTooLargeError, ProtocolError } from './protocol-error.ts';

const LINE_END_BYTES = 2;
/** Comparing so many lines with each other is quicker than hashing them. */
const FEW_LINES = 32;

/** Reads header lines up to the empty one, within the limits of one head. */
export class HeaderBlockReader {
  private lines: string[] = [];
  private size = 0;

  /** One line, counted towards the size of the block. */
  readLine(input: ByteQueue): string | undefined {
    const line = input.takeLine();
    if (line !== undefined) this.size += line.length + LINE_END_BYTES;
    if (this.size + input.openLineLength > MAX_HEAD_BYTES) {
      throw new HeadTooLargeError(`its head is larger than ${MAX_HEAD_BYTES / 1024} KiB`);
    }
    return line;
  }

  /** The normalized lines, once all are there. The reader is then ready for another block. */
  read(input: ByteQueue): string[] | undefined {
    for (let line = this.readLine(input); line !== ''; line = this.readLine(input)) {
      if (line === undefined) return undefined;
      if (this.lines.push(line) > MAX_HEADER_LINES) {
        throw new HeadTooLargeError(`it has more than ${MAX_HEADER_LINES} header lines`);
      }
    }
    const { lines } = this;
    this.lines = [];
    this.size = 0;
    return normalizeHeaderLines(lines);
  }
}

interface HeadSyntax<Start, Head> {
  readonly badStart: string;
  parseStart(line: string): Start | undefined;
  assemble(start: Start, headers: string[]): Head;
}

/** Reads one head after another. A bad start line is refused at once, without waiting for the headers. */
class HeadReader<Start, Head> {
  private readonly syntax: HeadSyntax<Start, Head>;
  private readonly block = new HeaderBlockReader();
  private start: Start | undefined;

  constructor(syntax: HeadSyntax<Start, Head>) {
    this.syntax = syntax;
  }

  /** Whether part of a head has been read. */
  hasBegun(input: ByteQueue): boolean {
    return this.start !== undefined || input.openLineLength > 0;
  }

  /** The next head, once all of it is there. Throws a `ProtocolError`. */
  read(input: ByteQueue): Head | undefined {
    while (this.start === undefined) {
      const line = this.block.readLine(input);
      if (line === undefined) return undefined;
      // RFC 9112, section 2.2: some senders put an empty line after a body.
      if (line === '') continue;
      this.start = this.syntax.parseStart(line);
      if (this.start === undefined) throw new ProtocolError(this.syntax.badStart);
    }
    const headers = this.block.read(input);
    if (headers === undefined) return undefined;
    const head = this.syntax.assemble(this.start, headers);
    this.start = undefined;
    return head;
  }
}

const REQUEST: HeadSyntax<RequestLine, RequestHead> = {
  badStart: 'its first line is not a known method, a target and HTTP/1.0 or HTTP/1.1',
  parseStart: parseRequestLine,
  assemble: ({ method, target, version }, lines) => ({ method, target, version, headers: withoutRepeats(lines) }),
};

/**
 * Up to four stray bytes, `HTTP` in any case, perhaps a version, and then perhaps a status with anything after it. The
 * lookaheads keep a run of blanks from being given back, which would take quadratic time.
 */
const SLOPPY_STATUS_LINE =
  /^.{0,4}?HTTP(\/1\.[1-9]|\/[2-9])?[^ \t]*(?:[ \t]+(?:([1-9]\d\d)(?!\d)[:\t ]*(?![:\t ])|(?![\d \t]))([^\0\r]*))?$/i;

/** Reads `200OK`, `404: Not Found` and the like as browsers do, which take a missing status for 200. */
function parseSloppyStatusLine(line: string): StatusLine | undefined {
  const [whole, modern, status = '200', reason = ''] = SLOPPY_STATUS_LINE.exec(line) ?? [];
  return whole === undefined
    ? undefined
    : { version: modern ? 'HTTP/1.1' : 'HTTP/1.0', status: Number(status), reason };
}

const RESPONSE: HeadSyntax<StatusLine, ResponseHead> = {
  badStart: 'it does not begin with an HTTP status line',
  parseStart: (line) => parseStatusLine(line) ?? parseSloppyStatusLine(line),
  assemble: ({ version, status, reason }, headers) => ({ version, status, reason, headers }),
};

/** Privoxy keeps one of several identical request headers. */
function withoutRepeats(lines: string[]): string[] {
  const allDiffer = lines.length <= FEW_LINES && lines.every((line, index) => lines.indexOf(line) === index);
  return allDiffer ? lines : [...new Set(lines)];
}

export const createRequestReader = () => new HeadReader(REQUEST);
export const createResponseReader = () => new HeadReader(RESPONSE);
