// RFC 1952, section 2.3.
import type { ByteSource } from './byte-source.ts';

const FIXED_PART = 10;
const MAGIC = Buffer.of(0x1f, 0x8b, 8);
const HAS_CHECKSUM = 0x02;
const HAS_EXTRA = 0x04;
const HAS_NAME = 0x08;
const HAS_COMMENT = 0x10;
const RESERVED_FLAGS = 0xe0;

export async function startsGzipMember(input: ByteSource): Promise<boolean> {
  return MAGIC.equals(await input.peek(MAGIC.length));
}

/** Reads up to the deflate stream. Throws if the bytes before it are not a whole gzip header. */
export async function skipGzipHeader(input: ByteSource): Promise<void> {
  if (!(await startsGzipMember(input))) throw new Error('it has no gzip header');
  const flags = (await input.readAll(FIXED_PART))[3];
  if (flags & RESERVED_FLAGS) throw new Error('it has no gzip header');
  if (flags & HAS_EXTRA) await input.readAll((await input.readAll(2)).readUInt16LE());
  if (flags & HAS_NAME) await skipText(input);
  if (flags & HAS_COMMENT) await skipText(input);
  if (flags & HAS_CHECKSUM) await input.readAll(2);
}

async function skipText(input: ByteSource): Promise<void> {
  for (let chunk = await input.next(); chunk; chunk = await input.next()) {
    const end = chunk.indexOf(0);
    if (end >= 0) return input.unread(chunk.subarray(end + 1));
  }
  throw new Error('it is cut short');
}
