// Nodes for the lines that make up nearly all of a long list. They hold only offsets, and make their parts anew whenever
// those are read. Unlike the nodes of the public parsers, they cannot be copied with a spread or written as JSON.
import type { Fragment } from '../source/logical-lines.ts';
import type { Word } from '../source/nodes.ts';
import type { SourceText } from '../source/source-text.ts';
import type { HostsEntry, ListedName, ListFormat, ListLine, NetworkOption, NetworkRule } from './ast.ts';
import { MAX_NAME_LENGTH } from './host-names.ts';

/** In lower case, and neither an address nor the end of a file's name. */
const NAME = String.raw`[a-z0-9][a-z0-9_-]*(?:\.[a-z0-9_-]+)+(?<![\d_-])`;
const WHOLE_HOST_RULE = /^\|\|[a-z0-9_-]+(?:\.[a-z0-9_-]+)*\^$/;
const NAME_LINE = new RegExp(`^${NAME}$`);
const HOSTS_LINE = new RegExp(String.raw`^(?:0\.0\.0\.0|127\.0\.0\.1) ${NAME}$`);
const NO_OPTIONS: readonly NetworkOption[] = [];

/** The node for `||name^`, a name, or a hosts entry with one name, if the line is that. It then has no syntax error. */
export function compactListLine(source: SourceText, line: Fragment, format: ListFormat): ListLine | undefined {
  const { text, start, end } = line;
  if (line.offsets || text.length > MAX_NAME_LENGTH) return undefined;
  if (text[0] === '|') return WHOLE_HOST_RULE.test(text) ? new WholeHostRule(source.text, start, end) : undefined;
  if (format === 'domains' && NAME_LINE.test(text)) return new CompactName(source.text, start, end);
  return HOSTS_LINE.test(text) ? new CompactHostsEntry(source.text, start, end) : undefined;
}

/** `||name^` */
export class WholeHostRule implements NetworkRule {
  constructor(
    private readonly fileText: string,
    readonly start: number,
    readonly end: number,
  ) {}

  get kind(): 'NetworkRule' {
    return 'NetworkRule';
  }

  get text(): string {
    return this.fileText.slice(this.start, this.end);
  }

  get name(): string {
    return this.fileText.slice(this.start + 2, this.end - 1);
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

class CompactName implements ListedName {
  constructor(
    private readonly fileText: string,
    readonly start: number,
    readonly end: number,
  ) {}

  get kind(): 'ListedName' {
    return 'ListedName';
  }

  get name(): string {
    return this.fileText.slice(this.start, this.end);
  }
}

class CompactHostsEntry implements HostsEntry {
  constructor(
    private readonly fileText: string,
    readonly start: number,
    readonly end: number,
  ) {}

  get kind(): 'HostsEntry' {
    return 'HostsEntry';
  }

  get address(): string {
    return this.fileText[this.start] === '0' ? '0.0.0.0' : '127.0.0.1';
  }

  get names(): readonly ListedName[] {
    return [new CompactName(this.fileText, this.start + this.address.length + 1, this.end)];
  }
}
