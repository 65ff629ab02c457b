import type { ListFile } from '../../grammar/lists/ast.ts';
import type { SourceText } from '../../grammar/source/source-text.ts';
import { type FileKind, type ParsedInput, parseAs } from './parse-input.ts';

const isSame = (a: SourceText, b: SourceText): boolean => a.encoding === b.encoding && a.text === b.text;

/** Keeps parsed files from one compile to the next. An unchanged file keeps its very `source` and `ast` objects. */
export class ParseCache {
  private readonly entries = new Map<string, { parsed: ParsedInput; parent: ListFile | undefined }>();

  parse(kind: FileKind, source: SourceText, parent?: ListFile): ParsedInput {
    const known = this.entries.get(source.file);
    if (known?.parsed.kind === kind && known.parent === parent && isSame(known.parsed.source, source))
      return known.parsed;
    const parsed = parseAs(kind, source, parent);
    this.entries.set(source.file, { parsed, parent });
    return parsed;
  }

  /** Drops every other file, so that the cache holds no more than the latest compile did. */
  retain(files: readonly string[]): void {
    const kept = new Set(files);
    for (const file of this.entries.keys()) if (!kept.has(file)) this.entries.delete(file);
  }
}
