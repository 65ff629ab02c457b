// Each job that changes a body writes a new copy of it. V8 runs a full collection for every few dozen megabytes of
// buffers, which would cost more than the jobs do, so the copies on the way to the result share a little memory.

/** A job reads one and writes the other. */
const MAX_SPARE = 2;
const MAX_SCRATCH_BYTES = 2 * 1024 * 1024;

const spare: Buffer[] = [];

export const isReusable = (scratch: Buffer): boolean => scratch.length <= MAX_SCRATCH_BYTES;

/** At least `length` bytes, with any content. One that is never returned is simply collected. */
export function takeScratchBuffer(length: number): Buffer {
  const scratch = spare.pop();
  // Not `allocUnsafe`: before Node 20.20, a time limit that strikes within it leaves later arrays uncleared.
  return scratch && scratch.length >= length ? scratch : Buffer.alloc(length);
}

export function returnScratchBuffer(scratch: Buffer): void {
  if (spare.length < MAX_SPARE && isReusable(scratch)) spare.push(scratch);
}
