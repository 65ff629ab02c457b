// New buffers make V8 run full collections, which would cost half as much as filtering the pages in them. So the buffers
// for whole bodies are used again. A watchdog may interrupt `takeBuffer` and `recycle`: at worst a buffer is not reused.

const MIN_POOLED_BYTES = 8 * 1024;
const MAX_POOLED_BYTES = 2 * 1024 * 1024;
const MAX_SPARE_BYTES = 32 * 1024 * 1024;
const IDLE_MS = 5000;

const lent = new WeakSet<ArrayBufferLike>();
/** By size, which is a power of two. */
const spare = new Map<number, ArrayBufferLike[]>();
let idleTimer: NodeJS.Timeout | undefined;

/** `length` bytes with any content. A buffer that is never recycled is simply collected. */
export function takeBuffer(length: number): Buffer {
  // Not `allocUnsafe`: before Node 20.20, a watchdog that fires within it leaves later arrays uncleared.
  if (length < MIN_POOLED_BYTES || length > MAX_POOLED_BYTES) return Buffer.alloc(length);
  const size = 2 ** (32 - Math.clz32(length - 1));
  const memory = spare.get(size)?.pop() ?? new ArrayBuffer(size);
  lent.add(memory);
  return Buffer.from(memory, 0, length);
}

/** Whether `view` lies in memory that `recycle` would take. */
export const isRecyclable = (view: Uint8Array): boolean => lent.has(view.buffer);

/** Gives back the memory that `view` lies in, if it came from `takeBuffer`. No view of it may be used after this. */
export function recycle({ buffer }: Uint8Array): void {
  if (!lent.delete(buffer)) return;
  let bytes = buffer.byteLength;
  for (const [size, buffers] of spare) bytes += size * buffers.length;
  if (bytes > MAX_SPARE_BYTES) return;
  if (!spare.get(buffer.byteLength)?.push(buffer)) spare.set(buffer.byteLength, [buffer]);
}

/** Empties the pool, unless this is called again soon. It uses Node's timers, which a watchdog must not interrupt. */
export function emptyPoolWhenIdle(): void {
  idleTimer ??= setTimeout(() => spare.clear(), IDLE_MS).unref();
  idleTimer.refresh();
}
