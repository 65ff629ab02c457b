import { printable } from '../../tools/report/terminal.ts';
import { formatBytes } from '../support/output.ts';

const REDRAW_MS = 100;

/** Shows the downloads under way: on a terminal in one line that is redrawn, and elsewhere in a line for each. */
export class DownloadProgress {
  private readonly underWay = new Map<string, string>();
  private readonly redraws: boolean;
  private drawnAt = 0;

  constructor(private readonly stream: NodeJS.WriteStream) {
    this.redraws = stream.isTTY === true && process.env.TERM !== 'dumb';
  }

  start(name: string): void {
    this.underWay.set(name, '');
    if (this.redraws) this.draw();
    else this.stream.write(`Fetching ${printable(name)}\n`);
  }

  advance(name: string, received: number, total: number | undefined): void {
    this.underWay.set(name, ` ${formatBytes(received)}${total ? ` (${Math.floor((100 * received) / total)}%)` : ''}`);
    if (Date.now() - this.drawnAt >= REDRAW_MS) this.draw();
  }

  /** `report` may write whole lines. */
  finish(name: string, report: () => unknown): void {
    this.underWay.delete(name);
    this.show('');
    report();
    this.draw();
  }

  private draw(): void {
    this.drawnAt = Date.now();
    const parts = [...this.underWay].map(([name, amount]) => (name.split('/').findLast(Boolean) ?? '') + amount);
    this.show(parts.length > 0 ? `Fetching ${parts.join(', ')}` : '');
  }

  private show(line: string): void {
    if (this.redraws) this.stream.write(`\r\x1b[K${printable(line).slice(0, (this.stream.columns || 80) - 1)}`);
  }
}
