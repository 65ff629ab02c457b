// Heads are byte strings. A header is kept as its whole line, `Name: value`, because Privoxy's taggers, filters and
// crunch actions work on lines, and because order, case and repeats must survive.

export interface RequestHead {
  /** As sent, in any letter case. */
  readonly method: string;
  /** An absolute URL, a path, or the `host:port` of a CONNECT. */
  readonly target: string;
  readonly version: 'HTTP/1.0' | 'HTTP/1.1';
  readonly headers: readonly string[];
  /** It came by HTTP/2, whose header names have no letter case. They are written as HTTP/1 usually has them. */
  readonly caseless?: boolean;
}

export interface ResponseHead {
  readonly version: 'HTTP/1.0' | 'HTTP/1.1' | 'ICY';
  readonly status: number;
  readonly reason: string;
  readonly headers: readonly string[];
  /** As in a request. */
  readonly caseless?: boolean;
}

export const CONNECTION_ESTABLISHED: ResponseHead = {
  version: 'HTTP/1.1',
  status: 200,
  reason: 'Connection established',
  headers: [],
};

/** Whether a header line has this name, which must be given in lower case. */
export function isHeader(line: string, name: string): boolean {
  // Reading past the end would work too, but V8 then drops its fast code for every caller.
  if (line.length <= name.length || line.charCodeAt(name.length) !== 0x3a) return false;
  for (let index = 0; index < name.length; index++) {
    const code = line.charCodeAt(index);
    if ((code >= 0x41 && code <= 0x5a ? code | 0x20 : code) !== name.charCodeAt(index)) return false;
  }
  return true;
}

/** What follows the colon and the blanks after it. */
export function headerValue(line: string): string {
  let from = line.indexOf(':') + 1;
  while (line.charCodeAt(from) === 0x20) from++;
  return line.slice(from);
}

/** The value of the first header with this name, which must be given in lower case. */
export function findHeader(headers: readonly string[], name: string): string | undefined {
  for (const line of headers) if (isHeader(line, name)) return headerValue(line);
  return undefined;
}

/** The client waits for a 100 Continue before it sends the body. */
export function expectsContinue({ version, headers }: RequestHead): boolean {
  return version === 'HTTP/1.1' && findHeader(headers, 'expect') !== undefined;
}
