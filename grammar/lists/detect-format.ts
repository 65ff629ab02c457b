import type { Fragment } from '../source/logical-lines.ts';
import type { ListFormat } from './ast.ts';
import { asciiHostName } from './host-names.ts';
import { isAddress } from './name-line-parser.ts';

export const ADBLOCK_HEADER = /^\[(?:adblock|ublock|adguard)[^\]]*\]$/i;

const SAMPLE_LINES = 2000;
const ADBLOCK_SIGNS = /^(?:@@|\|)|^[^\s#]*#@?[$?%]{0,2}#[^\s#]|^\S*[/^$*&?=]\S*$/;

/** What a list is, going by lines from all over it. Or else why it is none. */
export function detectFormat(lines: readonly Fragment[]): { format: ListFormat } | { fault: string } {
  const first = lines[0]?.text;
  if (first === undefined) return { fault: 'it is empty' };
  if (ADBLOCK_HEADER.test(first)) return { format: 'adblock' };
  if (/^<[!?a-z]/i.test(first)) return { fault: 'it is an HTML page' };
  if (first.startsWith('\x1f\x8b') || first.startsWith('PK\x03\x04')) return { fault: 'it is compressed' };

  const counts = { hosts: 0, domains: 0, adblock: 0, unknown: 0 };
  const step = Math.ceil(lines.length / SAMPLE_LINES);
  for (let index = 0; index < lines.length; index += step) {
    const kind = kindOfLine(lines[index].text.slice(0, 1000));
    if (kind) counts[kind]++;
  }
  const known = counts.hosts + counts.domains + counts.adblock;
  if (known === 0 ? counts.unknown > 0 : counts.unknown > 3 * known) {
    return { fault: 'it holds no hosts entries, domains or Adblock rules' };
  }
  // A bare name is a valid Adblock rule, but an Adblock rule is no valid name.
  const markedAsAdblock = first.startsWith('!') && counts.adblock > 0;
  const mostlyAdblock = counts.adblock > counts.hosts && (markedAsAdblock || counts.adblock >= counts.domains);
  if (mostlyAdblock) return { format: 'adblock' };
  return { format: counts.hosts > 0 && counts.hosts >= counts.domains ? 'hosts' : 'domains' };
}

/** `undefined` for a comment. */
function kindOfLine(line: string): ListFormat | 'unknown' | undefined {
  if (line.startsWith('!')) return undefined;
  const [first, second] = line.replace(/(?:^|\s)#.*/s, '').split(/[ \t]+/);
  if (second && isAddress(first)) return 'hosts';
  if (!second && first.includes('.') && asciiHostName(first.replace(/^\*?\./, ''))) return 'domains';
  if (/^[{<]|[\0-\x08]/.test(line)) return 'unknown';
  if (line.startsWith('#')) return /^##[.#[]?[a-z]/.test(line) ? 'adblock' : undefined;
  return ADBLOCK_SIGNS.test(line) ? 'adblock' : 'unknown';
}
