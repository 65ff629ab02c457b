import type { FragmentList } from '../source/physical-lines.ts';
import { SourceText } from '../source/source-text.ts';
import { LIST_FORMATS, type ListFormat } from './ast.ts';
import { dialectOf, evidenceOfName, FILE_NAME } from './line-dialect.ts';
import { ADBLOCK_HEADER, commentStart, readListLines } from './list-lines.ts';

const SAMPLE_LINES = 2000;
const SAMPLE_BYTES = 64 * 1024;

/** Why a file is no list. `isFailedDownload` tells an error page or an empty file from a format that we do not know. */
export interface NoList {
  readonly fault: string;
  readonly isFailedDownload: boolean;
}

/** The format of most of a list's lines, going by a sample from all over it. */
export function detectFormat(lines: FragmentList): ListFormat | NoList {
  if (lines.length === 0) return { fault: 'it is empty', isFailedDownload: true };
  const first = lines.at(0).text;
  if (/^<[!?a-z]/i.test(first)) return { fault: 'it is an HTML page', isFailedDownload: true };
  if (/^(?:\x1f\x8b|PK\x03\x04|\xfd7zXZ|BZh\d1AY|\x28\xb5\x2f\xfd)/.test(first)) {
    return { fault: 'it is compressed', isFailedDownload: false };
  }

  const hasHeader = ADBLOCK_HEADER.test(first);
  const isMarked = hasHeader || first.startsWith('!');
  const counts = new Map<ListFormat | 'unknown' | undefined, number>();
  const step = Math.ceil(lines.length / SAMPLE_LINES);
  for (let index = 0; index < lines.length; index += step) {
    const evidence = evidenceOf(lines.at(index).text, isMarked);
    counts.set(evidence, (counts.get(evidence) ?? 0) + 1);
  }
  const count = (format: ListFormat | 'unknown'): number => counts.get(format) ?? 0;
  const known = LIST_FORMATS.reduce((sum, format) => sum + count(format), 0);
  const isZone = count('rpz') > 0 && count('rpz') * 2 > known;
  if (!hasHeader && !isZone && count('unknown') > 3 * known) {
    const fault = 'it holds no hosts entries, domains, Adblock rules or rules in another format that Privet reads';
    return { fault, isFailedDownload: lines.length === 1 && /^[45]\d\d\b/.test(first) };
  }
  const commonest = PRECEDENCE.reduce((best, format) => (count(format) > count(best) ? format : best));
  if (known === 0) return isMarked ? 'adblock' : 'domains';
  // A bare name is a valid Adblock rule, but an Adblock rule is no valid name.
  return commonest === 'domains' && (hasHeader || (isMarked && count('adblock') > 0)) ? 'adblock' : commonest;
}

/** Of two formats with equally many lines the earlier wins. */
const PRECEDENCE: readonly ListFormat[] = [
  'rule-set',
  'match-patterns',
  'hosts',
  'regexes',
  'adblock',
  'urls',
  'dnsmasq',
  'unbound',
  'rpz',
  'domains',
];

/** `undefined` for a comment. `isMarked` says that the file starts as Adblock lists do. */
function evidenceOf(line: string, isMarked: boolean): ListFormat | 'unknown' | undefined {
  const comment = commentStart(line, isMarked ? 'adblock' : 'domains');
  if (comment === 0) return /^##[.#[]?[a-z]/.test(line) ? 'adblock' : undefined;
  const text = comment < 0 ? line : line.slice(0, comment).trimEnd();
  const dialect = dialectOf(text);
  if (dialect === 'domains') return evidenceOfName(text);
  if (dialect === 'address') return 'domains';
  if (dialect === 'host-and-path') return isMarked ? 'adblock' : 'urls';
  if (dialect === 'url-pattern') return isMarked ? 'adblock' : 'match-patterns';
  if (dialect === 'wildcard') return isMarked || FILE_NAME.test(text) ? 'adblock' : 'domains';
  return dialect;
}

/** Whether this is a list in one of the dialects that could be taken for a config or a trust file. */
export function looksLikeList({ text }: SourceText): boolean {
  const format = detectFormat(readListLines(new SourceText(Buffer.from(text.slice(0, SAMPLE_BYTES), 'latin1'))));
  if (format === 'rule-set') return !/^[ \t]*~/m.test(text);
  return format === 'dnsmasq' || format === 'unbound' || format === 'rpz';
}
