import type { ConfigDirective, ConfigFile } from '../../grammar/config/ast.ts';
import { type Diagnostic, type DiagnosticKind, diagnose } from '../../grammar/source/diagnostic.ts';
import type { Range, SourceText } from '../../grammar/source/source-text.ts';
import { lowerAscii } from '../../runtime/base/byte-string.ts';

export interface ParsedConfig {
  readonly source: SourceText;
  readonly ast: ConfigFile;
}

/** A directive, with what is needed to report on it. */
export class ConfigLine<Node extends ConfigDirective = ConfigDirective> {
  /** In lower case. */
  readonly name: string;
  /** Empty where there is none. */
  readonly argument: string;

  constructor(
    readonly source: SourceText,
    readonly node: Node,
    readonly diagnostics: Diagnostic[],
  ) {
    this.name = lowerAscii(node.name.text);
    this.argument = node.argument?.text ?? '';
  }

  is<Kind extends Node['kind']>(kind: Kind): this is ConfigLine<Extract<Node, { kind: Kind }>> {
    return this.node.kind === kind;
  }

  /** Marks the argument unless told otherwise. Gives `undefined`, so that a reader can report and give up in one step. */
  report(kind: DiagnosticKind, message: string, { hint, at }: { hint?: string; at?: Range } = {}): undefined {
    const range = at ?? this.node.argument ?? this.node;
    this.diagnostics.push(diagnose(this.source, kind, range, message, hint === undefined ? {} : { hint }));
  }
}

export function linesOf({ source, ast }: ParsedConfig, diagnostics: Diagnostic[] = []): ConfigLine[] {
  return ast.lines.flatMap((node) => (node.kind === 'BadLine' ? [] : [new ConfigLine(source, node, diagnostics)]));
}
