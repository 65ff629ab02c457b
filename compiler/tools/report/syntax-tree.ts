import { displayText } from '../../../grammar/source/display-text.ts';
import type { SourceText } from '../../../grammar/source/source-text.ts';
import { fieldsOf } from '../../../grammar/tree/fields.ts';
import type { AstNode } from '../../../grammar/tree/node.ts';
import { visit } from '../../../grammar/tree/visit.ts';
import { printable } from './terminal.ts';

export function formatTreeAsJson(root: AstNode): string {
  return `${JSON.stringify(root, (_, value) => (typeof value === 'string' ? displayText(value) : value))}\n`;
}

/** A line for each node: its kind, its range as line:column with the column in bytes, and its plain fields. */
export function formatTree(root: AstNode, source: SourceText): string {
  const place = (offset: number): string => {
    const line = source.lineAt(offset);
    return `${line}:${offset - source.lineRange(line).start + 1}`;
  };
  const lines: string[] = [];
  visit(root, {
    enter(node, parents) {
      const values = fieldsOf(node.kind).flatMap(([name, field]) =>
        'value' in field ? formatField(name, Reflect.get(node, name)) : [],
      );
      const words = [node.kind, `${place(node.start)}-${place(node.end)}`, ...values];
      lines.push('  '.repeat(parents.length) + printable(words.join(' ')));
    },
  });
  return `${lines.join('\n')}\n`;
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
