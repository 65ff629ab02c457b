// RFC 1952, section 2.3.
const FIXED_PART = 10;
const DEFLATE = 8;
const HAS_CHECKSUM = 0x02;
const HAS_EXTRA = 0x04;
const HAS_NAME = 0x08;
const HAS_COMMENT = 0x10;
const RESERVED_FLAGS = 0xe0;

/** Where the deflate stream starts. Throws if the bytes before it are not a whole gzip header. */
export function gzipDataOffset(body: Buffer): number {
  const flags = body[3];
  if (
    body.length < FIXED_PART ||
    body[0] !== 0x1f ||
    body[1] !== 0x8b ||
    body[2] !== DEFLATE ||
    flags & RESERVED_FLAGS
  ) {
    throw new Error('it has no gzip header');
  }
  const afterText = (from: number): number => {
    const end = body.indexOf(0, from);
    return end < 0 ? Infinity : end + 1;
  };
  let offset = FIXED_PART;
  if (flags & HAS_EXTRA) offset += offset + 2 <= body.length ? 2 + body.readUInt16LE(offset) : Infinity;
  if (flags & HAS_NAME) offset = afterText(offset);
  if (flags & HAS_COMMENT) offset = afterText(offset);
  if (flags & HAS_CHECKSUM) offset += 2;
  if (offset > body.length) throw new Error('its header is cut short');
  return offset;
}
