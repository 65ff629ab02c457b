import type { Fragment } from '../source/logical-lines.ts';
import type { Word } from '../source/nodes.ts';
import type { SourceText } from '../source/source-text.ts';
import type { ListedName, ListFormat, NetworkOption, NetworkRule } from './ast.ts';
import { MAX_NAME_LENGTH } from './host-names.ts';

/** In lower case, and no address. */
const NAME = String.raw`[a-z0-9][a-z0-9_-]*(?:\.[a-z0-9_-]+)+(?<![\d_-])`;
const WHOLE_HOST_RULE = /^\|\|[a-z0-9_-]+(?:\.[a-z0-9_-]+)*\^$/;
const NAME_LINE = new RegExp(`^${NAME}$`);
const HOSTS_LINE = new RegExp(String.raw`^(?:0\.0\.0\.0|127\.0\.0\.1) ${NAME}$`);
const NO_OPTIONS: readonly NetworkOption[] = [];

const FORM = { adblock: 0, domains: 1, hosts: 2 } as const;

/**
 * The lines of a list that only name one host: `||name^`, `name` and `0.0.0.0 name`. They are nearly all of a long list,
 * and have no syntax error. So the compiler keeps them here as offsets, in file order, and leaves them out of the tree.
 */
export class PlainNames {
  length = 0;
  private readonly text: string;
  private readonly starts: Int32Array;
  private readonly lengths: Uint8Array;
  private readonly forms: Uint8Array;

  constructor({ text, lineCount }: SourceText) {
    this.text = text;
    this.starts = new Int32Array(lineCount);
    this.lengths = new Uint8Array(lineCount);
    this.forms = new Uint8Array(lineCount);
  }

  /** Says whether the line is such a one, and has been added. */
  take({ text, start, end, offsets }: Fragment, format: ListFormat): boolean {
    if (offsets || text.length > MAX_NAME_LENGTH) return false;
    if (text[0] === '|') return WHOLE_HOST_RULE.test(text) && this.add(FORM.adblock, start, end);
    if (format === 'domains' && NAME_LINE.test(text)) return this.add(FORM.domains, start, end);
    return (
      HOSTS_LINE.test(text) && this.add(FORM.hosts, start + (text[0] === '0' ? '0.0.0.0 ' : '127.0.0.1 ').length, end)
    );
  }

  startAt(index: number): number {
    return this.starts[index];
  }

  /** A new node each time. For a hosts entry it is that of the name. */
  nodeAt(index: number): ListedName | WholeHostRule {
    const start = this.starts[index];
    const end = start + this.lengths[index];
    if (this.forms[index] === FORM.adblock) return new WholeHostRule(this.text, start, end);
    return { kind: 'ListedName', name: this.text.slice(start, end), start, end };
  }

  isAdblockRule(index: number): boolean {
    return this.forms[index] === FORM.adblock;
  }

  isHostsEntry(index: number): boolean {
    return this.forms[index] === FORM.hosts;
  }

  private add(form: number, start: number, end: number): true {
    this.starts[this.length] = start;
    this.lengths[this.length] = end - start;
    this.forms[this.length++] = form;
    return true;
  }
}

/** `||name^`. Its other parts are seldom read, and are made only then. */
export class WholeHostRule implements NetworkRule {
  readonly kind = 'NetworkRule';
  readonly name: string;

  constructor(
    private readonly fileText: string,
    readonly start: number,
    readonly end: number,
  ) {
    this.name = fileText.slice(start + 2, end - 1);
  }

  get text(): string {
    return this.fileText.slice(this.start, this.end);
  }

  get exception(): boolean {
    return false;
  }

  get pattern(): Word {
    return { kind: 'Word', text: this.text, start: this.start, end: this.end };
  }

  get options(): readonly NetworkOption[] {
    return NO_OPTIONS;
  }
}
