/** The longest that the taggers, or the filters, may take over the lines of one head. */
const MAX_HEAD_MILLISECONDS = 500;

/**
 * Each regex has a budget for one line, but a head may have a thousand lines, and they hold the event loop. Such a head
 * is refused: passing the rest of it on would be a way round the rules.
 */
export class HeadTimer {
  private deadline: number | undefined;

  /** The first line is not counted, since filters are prepared on their first use. */
  afterLine(): void {
    const now = performance.now();
    this.deadline ??= now + MAX_HEAD_MILLISECONDS;
    if (now > this.deadline) throw new Error('the taggers or header filters took too long over this head');
  }
}
