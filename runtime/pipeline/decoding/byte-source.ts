/** Bytes that a decoder pulls, as they arrive. */
export class ByteSource {
  private readonly chunks: AsyncIterator<Buffer> | Iterator<Buffer>;
  private putBack: Buffer | undefined;

  constructor(chunks: AsyncIterable<Buffer> | Iterable<Buffer>) {
    this.chunks = Symbol.asyncIterator in chunks ? chunks[Symbol.asyncIterator]() : chunks[Symbol.iterator]();
  }

  /** The next bytes, or nothing at the end. */
  async next(): Promise<Buffer | undefined> {
    let chunk = this.putBack;
    this.putBack = undefined;
    while (chunk === undefined || chunk.length === 0) {
      const { done, value } = await this.chunks.next();
      if (done) return undefined;
      chunk = value;
    }
    return chunk;
  }

  unread(bytes: Buffer): void {
    this.putBack = this.putBack?.length ? Buffer.concat([bytes, this.putBack]) : bytes;
  }

  /** Exactly `length` bytes, or fewer at the end. */
  async read(length: number): Promise<Buffer> {
    const parts: Buffer[] = [];
    for (let missing = length; missing > 0; ) {
      const chunk = await this.next();
      if (chunk === undefined) break;
      parts.push(chunk.subarray(0, missing));
      if (chunk.length > missing) this.unread(chunk.subarray(missing));
      missing -= chunk.length;
    }
    return parts.length === 1 ? parts[0] : Buffer.concat(parts);
  }

  /** Like `read`, but the end is an error. */
  async readAll(length: number): Promise<Buffer> {
    const bytes = await this.read(length);
    if (bytes.length < length) throw new Error('it is cut short');
    return bytes;
  }

  async peek(length: number): Promise<Buffer> {
    const bytes = await this.read(length);
    this.unread(bytes);
    return bytes;
  }
}
