import path from 'node:path';
import type { ActionsFile } from '../../grammar/actions/ast.ts';
import { parseActionsSource } from '../../grammar/actions/parse-actions.ts';
import type { ConfigFile } from '../../grammar/config/ast.ts';
import { looksLikeConfig, parseConfigSource } from '../../grammar/config/parse-config.ts';
import type { FilterFile } from '../../grammar/filters/ast.ts';
import { parseFilterSource } from '../../grammar/filters/parse-filters.ts';
import type { ListFile } from '../../grammar/lists/ast.ts';
import { looksLikeList } from '../../grammar/lists/detect-format.ts';
import { parseListSource } from '../../grammar/lists/parse-list.ts';
import { PlainNames } from '../../grammar/lists/plain-names.ts';
import { compactPattern } from '../../grammar/patterns/compact-pattern.ts';
import type { Diagnostic } from '../../grammar/source/diagnostic.ts';
import { SourceText } from '../../grammar/source/source-text.ts';
import type { TrustFile } from '../../grammar/trust/ast.ts';
import { parseTrustSource } from '../../grammar/trust/parse-trust.ts';
import { MAGIC } from '../../runtime/engine/format/format.ts';
import { DISK, type FileReader } from './file-reader.ts';
import { gunzip, isGzip } from './gzip.ts';
import { MemoryBudget } from './memory-budget.ts';

interface Asts {
  readonly config: ConfigFile;
  readonly actions: ActionsFile;
  readonly filters: FilterFile;
  readonly trust: TrustFile;
  readonly list: ListFile;
}

export type FileKind = keyof Asts;

export type ParsedInput = {
  [Kind in FileKind]: {
    readonly kind: Kind;
    readonly source: SourceText;
    readonly ast: Asts[Kind];
    /** The lines of a list that `parseCompactly` has left out of `ast`. */
    readonly plainNames?: PlainNames;
    readonly diagnostics: readonly Diagnostic[];
  };
}[FileKind];

/** A file that has been read and recognised, but not yet parsed. */
export interface UnparsedInput {
  readonly kind: FileKind;
  readonly source: SourceText;
}

export const MAX_FILE_BYTES = 64 * 1024 * 1024;
const MAX_LINE_BYTES = 2 * 1024 * 1024;
const SAMPLE_BYTES = 256 * 1024;

/** Reads and parses one file, without following what it names. Throws, with the cause, if it cannot be read. */
export async function parseInput(file: string, given?: FileKind, reader: FileReader = DISK): Promise<ParsedInput> {
  const input = decodeInput(await reader.read(file, MAX_FILE_BYTES), file, given);
  new MemoryBudget().charge(input.kind, input.source);
  return parseAs(input.kind, input.source);
}

/** Unpacks and decodes a file's bytes. Throws, with the cause, if they cannot be an input. */
export function decodeInput(bytes: Uint8Array, file: string, given?: FileKind): UnparsedInput {
  const compressed = isGzip(bytes);
  const source = new SourceText(compressed ? gunzip(bytes, MAX_FILE_BYTES) : bytes, file);
  if (source.text.startsWith(MAGIC)) throw new Error('it is a compiled bundle, and no rule file');
  const long = overlongLine(source);
  if (long !== undefined) throw new Error(`line ${long} is longer than ${MAX_LINE_BYTES} bytes`);
  const kind = given ?? recognise(source);
  // The tools rewrite files of the other kinds, and would leave them unpacked.
  if (compressed && kind !== 'list') throw new Error('it is compressed, which only a list may be');
  return { kind, source };
}

export function parseAs(kind: FileKind, source: SourceText): ParsedInput {
  switch (kind) {
    case 'config':
      return { kind, source, ...parseConfigSource(source) };
    case 'actions':
      return { kind, source, ...parseActionsSource(source) };
    case 'filters':
      return { kind, source, ...parseFilterSource(source) };
    case 'trust':
      return { kind, source, ...parseTrustSource(source) };
    case 'list':
      return { kind, source, ...parseListSource(source) };
  }
}

/** As `parseAs`, but the commonest lines take far less memory: see `CompactPattern` and `PlainNames`. */
export function parseCompactly(kind: FileKind, source: SourceText): ParsedInput {
  if (kind === 'actions')
    return { kind, source, ...parseActionsSource(source, (line) => compactPattern(source, line)) };
  if (kind !== 'list') return parseAs(kind, source);
  const plainNames = new PlainNames(source);
  return { kind, source, plainNames, ...parseListSource(source, { plainNames }) };
}

export function recognise(source: SourceText): FileKind {
  const name = path.basename(source.file).toLowerCase();
  if (name.endsWith('.action')) return 'actions';
  if (name.endsWith('.filter')) return 'filters';
  if (looksLikeList(source)) return 'list';
  if (looksLikeConfig(source)) return 'config';
  const firstLine = /^[ \t]*([^#\s].*)/m.exec(source.text.slice(0, SAMPLE_BYTES))?.[1];
  if (/^trust(?:\.txt)?$/.test(name) || /^[~+][\w.*/]/.test(firstLine ?? '')) return 'trust';
  // A config may be all comments, since every directive has a default.
  if (firstLine === undefined) return /^config(?:\.txt)?$|\.conf$/.test(name) ? 'config' : 'list';
  if (/^\{(?:\{|\s*[+\\a-z}-])/i.test(firstLine)) return 'actions';
  return /^[A-Z-]*(?:FILTER|TAGGER):/.test(firstLine) ? 'filters' : 'list';
}

/** The number of the first line that is too long, counting the lines that continue it. */
function overlongLine(source: SourceText): number | undefined {
  const { text } = source;
  const lineEnd = /(?<!\\\r?)[\r\n]/g;
  const endsWithin = (start: number, length: number): boolean => {
    lineEnd.lastIndex = start;
    return lineEnd.test(text) && lineEnd.lastIndex - start <= length;
  };
  // Where a line ends in the second half of the longest allowed, all the lines before it are short enough.
  const half = MAX_LINE_BYTES / 2;
  let start = 0;
  while (text.length - start > MAX_LINE_BYTES && endsWithin(start + half, half)) start = lineEnd.lastIndex;
  for (; text.length - start > MAX_LINE_BYTES; start = lineEnd.lastIndex) {
    if (!endsWithin(start, MAX_LINE_BYTES)) return source.lineAt(start);
  }
  return undefined;
}
