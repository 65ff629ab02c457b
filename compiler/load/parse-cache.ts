import type { SourceText } from '../../grammar/source/source-text.ts';
import { decodeInput, type FileKind, type ParsedInput, parseCompactly, type UnparsedInput } from './parse-input.ts';

/** Keeps parsed files from one compile to the next. An unchanged file keeps its very `source` and `ast` objects. */
export class ParseCache {
  private readonly parsed = new Map<string, ParsedInput>();
  private readonly decoded = new Map<
    string,
    { bytes: Uint8Array; given: FileKind | undefined; input: UnparsedInput }
  >();

  decode(bytes: Uint8Array, file: string, given?: FileKind): UnparsedInput {
    const known = this.decoded.get(file);
    if (known && known.given === given && Buffer.compare(known.bytes, bytes) === 0) return known.input;
    const input = decodeInput(bytes, file, given);
    this.decoded.set(file, { bytes, given, input });
    return input;
  }

  parse(kind: FileKind, source: SourceText): ParsedInput {
    const known = this.parsed.get(source.file);
    if (known?.kind === kind && known.source.encoding === source.encoding && known.source.text === source.text) {
      return known;
    }
    const parsed = parseCompactly(kind, source);
    this.parsed.set(source.file, parsed);
    return parsed;
  }

  /** Drops every other file, so that the cache holds no more than the latest compile did. */
  retain(files: readonly string[]): void {
    const kept = new Set(files);
    for (const known of [this.parsed, this.decoded]) {
      for (const file of known.keys()) if (!kept.has(file)) known.delete(file);
    }
  }
}
