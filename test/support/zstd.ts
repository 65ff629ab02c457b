// Node 20 cannot compress to zstd, so tests write frames of the two simple kinds of block (RFC 8878).

const MAGIC = Buffer.of(0x28, 0xb5, 0x2f, 0xfd);

/** Bytes stored as they are, or one byte repeated. */
type ZstdBlock = Buffer | { readonly byte: number; readonly times: number };

export function zstdFrame(blocks: readonly ZstdBlock[], windowLog = 17) {
  const parts = blocks.flatMap((block, index) => {
    const [type, size, data] = 'times' in block ? [1, block.times, Buffer.of(block.byte)] : [0, block.length, block];
    const header = Buffer.alloc(3);
    header.writeUIntLE(size * 8 + type * 2 + Number(index === blocks.length - 1), 0, 3);
    return [header, data];
  });
  return Buffer.concat([MAGIC, Buffer.of(0, (windowLog - 10) << 3), ...parts]);
}
