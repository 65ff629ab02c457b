import { displayText } from '../../../grammar/source/display-text.ts';
import type { SourceText } from '../../../grammar/source/source-text.ts';
import { fieldsOf } from '../../../grammar/tree/fields.ts';
import type { AstNode } from '../../../grammar/tree/node.ts';
import { jsonLine } from './json-chunks.ts';
import { printable } from './terminal.ts';

export function formatTreeAsJson(root: AstNode): Iterable<string> {
  return jsonLine(root, (_, value) => (typeof value === 'string' ? displayText(value) : value));
}

/** A line for each node: its kind, its range as line:column with the column in bytes, and its plain fields. */
export function* formatTree(node: AstNode, source: SourceText, indent = ''): Generator<string> {
  const place = (offset: number): string => {
    const line = source.lineAt(offset);
    return `${line}:${offset - source.lineRange(line).start + 1}`;
  };
  const fields = fieldsOf(node.kind);
  const values = fields.flatMap(([name, field]) =>
    'value' in field ? formatField(name, Reflect.get(node, name)) : [],
  );
  yield `${indent}${printable([node.kind, `${place(node.start)}-${place(node.end)}`, ...values].join(' '))}\n`;
  for (const [name, field] of fields) {
    if ('value' in field) continue;
    for (const child of [Reflect.get(node, name) ?? []].flat()) yield* formatTree(child, source, `${indent}  `);
  }
}

/** What is absent, false or empty is left out. */
function formatField(name: string, value: unknown): string[] {
  if (value === undefined || value === false || value === '') return [];
  if (value === true) return [name];
  if (typeof value === 'string') return [`${name}="${displayText(value)}"`];
  if (typeof value !== 'object' || value === null) return [`${name}=${value}`];
  const members = Array.isArray(value) ? value : Object.keys(value).filter((key) => Reflect.get(value, key));
  return members.length > 0 ? [`${name}=${members.join(',')}`] : [];
}
