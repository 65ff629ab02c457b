import { createToken, Lexer } from 'chevrotain';
import { quote } from '../source/diagnostic.ts';
import { LineParser } from '../source/line-parser.ts';
import type { Fragment } from '../source/logical-lines.ts';
import type { Word } from '../source/nodes.ts';
import type { Range } from '../source/source-text.ts';
import type { HostsEntry, ListedName } from './ast.ts';
import { asciiHostName, isAddress } from './host-names.ts';
import type { ReportFault } from './line-nodes.ts';

const Blank = createToken({ name: 'Blank', pattern: /[ \t]+/, group: Lexer.SKIPPED });
const Field = createToken({ name: 'Field', pattern: /[^ \t]+/ });
const TOKENS = [Blank, Field];

const USUAL_ADDRESS = /^(?:0\.0\.0\.0|127\.0\.0\.1)(?= [^ \t]+$)/;

/** Reads a line of a hosts file or of a domain list. People mix the two, so either may hold both. */
export class NameLineParser extends LineParser {
  constructor() {
    super(TOKENS, TOKENS);
    this.performSelfAnalysis();
  }

  parse(line: Fragment, report: ReportFault): HostsEntry | ListedName | undefined {
    const { text, start, end } = line;
    if (!/[ \t]/.test(text)) {
      if (!/^(?:0\.0\.0\.0|127\.0\.0\.1|::1?)$/.test(text)) return listedName(text.replace(/^\*?\./, ''), line, report);
      report(line, 'no name follows the address');
      return undefined;
    }
    const usual = USUAL_ADDRESS.exec(text)?.[0];
    if (usual !== undefined) {
      const name = listedName(text.slice(usual.length + 1), { start: start + usual.length + 1, end }, report);
      return name && { kind: 'HostsEntry', address: usual, names: [name], start, end };
    }

    const result = this.parseLine(line, () => this.entry());
    if ('failure' in result || !isAddress(result.node.address.text)) {
      report(line, 'expected one name, or an address and names');
      return undefined;
    }
    const names = result.node.names.flatMap((name) => listedName(name.text, name, report) ?? []);
    return names.length > 0 ? { kind: 'HostsEntry', address: result.node.address.text, names, start, end } : undefined;
  }

  private readonly entry = this.RULE('entry', (): { address: Word; names: Word[] } => {
    const address = this.SUBRULE(this.field);
    const names: Word[] = [];
    this.AT_LEAST_ONE(() => names.push(this.SUBRULE1(this.field)));
    return { address, names };
  });

  private readonly field = this.RULE('field', (): Word => {
    const token = this.CONSUME(Field);
    return this.ACTION(() => this.wordOf(token));
  });
}

function listedName(text: string, { start, end }: Range, report: ReportFault): ListedName | undefined {
  const name = asciiHostName(text);
  if (name !== undefined) return { kind: 'ListedName', name, start, end };
  report({ start, end }, `${quote(text)} is not a host name`);
  return undefined;
}
