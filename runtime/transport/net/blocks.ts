export const BLOCK_BYTES = 64 * 1024;
const MAX_SPARE_BLOCKS = 32;

const spare: Buffer[] = [];

/** A buffer for one write. Using them again keeps a fast download from outrunning the garbage collector. */
export function takeBlock(): Buffer {
  return spare.pop() ?? Buffer.allocUnsafeSlow(BLOCK_BYTES);
}

export function returnBlock(block: Buffer): void {
  if (spare.length < MAX_SPARE_BLOCKS) spare.push(block);
}
