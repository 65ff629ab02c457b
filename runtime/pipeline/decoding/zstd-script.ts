import type { Decompress } from 'fzstd';
import { Budget, OutOfTime } from '../../base/budget.ts';
import { threadCpuMs } from '../../base/cpu-clock.ts';

/** CPU time for one block, during which fzstd holds up the event loop, and for a whole body. */
const BLOCK_BUDGET_MS = 250;
const BODY_BUDGET_MS = 5000;

/** Decodes zstd with fzstd, which runs on the event loop and trusts its input, and therefore needs a budget. */
export class ScriptZstdDecoder {
  private readonly create: () => Decompress;
  /** All the input so far. A decoder that a watchdog has interrupted is useless, and a new one has to catch up. */
  private readonly blocks: Uint8Array[] = [];
  private decoder: Decompress | undefined;
  private output: Uint8Array[] = [];
  private spentMs = 0;

  constructor(fzstd: typeof Decompress) {
    this.create = () => new fzstd((piece) => this.output.push(piece));
  }

  /** Takes input up to the end of one block, and returns its output. */
  push(block: Uint8Array, isLast: boolean): Uint8Array[] {
    const budget = new Budget(BLOCK_BUDGET_MS);
    let catchUpMs = this.spentMs;
    const pushed = budget.run(() => {
      let { decoder } = this;
      this.decoder = undefined;
      if (!decoder) {
        budget.extend(2 * catchUpMs);
        catchUpMs = 0;
        decoder = this.caughtUp();
      }
      const start = threadCpuMs();
      this.output = [];
      decoder.push(block, isLast);
      return { decoder, cpuMs: threadCpuMs() - start };
    });
    this.decoder = pushed.decoder;
    this.spentMs += pushed.cpuMs;
    if (this.spentMs > BODY_BUDGET_MS) throw new OutOfTime();
    this.blocks.push(block);
    return this.output;
  }

  private caughtUp(): Decompress {
    const decoder = this.create();
    for (const block of this.blocks) {
      this.output = [];
      decoder.push(block, false);
    }
    return decoder;
  }
}
