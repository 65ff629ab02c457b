import type { SourceText } from '../../grammar/source/source-text.ts';
import { type FileKind, type ParsedInput, parseAs } from './parse-input.ts';

/** Keeps parsed files from one compile to the next. An unchanged file keeps its very `source` and `ast` objects. */
export class ParseCache {
  private readonly parsed = new Map<string, ParsedInput>();

  parse(kind: FileKind, source: SourceText): ParsedInput {
    const known = this.parsed.get(source.file);
    if (known?.kind === kind && known.source.encoding === source.encoding && known.source.text === source.text) {
      return known;
    }
    const parsed = parseAs(kind, source);
    this.parsed.set(source.file, parsed);
    return parsed;
  }

  /** Drops every other file, so that the cache holds no more than the latest compile did. */
  retain(files: readonly string[]): void {
    const kept = new Set(files);
    for (const file of this.parsed.keys()) if (!kept.has(file)) this.parsed.delete(file);
  }
}
