import type { ActionsFile } from '../../../grammar/actions/ast.ts';
import { displayText } from '../../../grammar/source/display-text.ts';
import type { Range } from '../../../grammar/source/source-text.ts';
import { counted, printable, shortened } from '../report/terminal.ts';
import type { FileView } from './analysis.ts';
import type { OutlineEntry } from './types.ts';

/** A comment such as `! ---- Adverts ----`, by which lists mark their parts. */
const LIST_HEADING = /^\s?(?:[-=*#]{3,}\s*|\s*Title: *)([^\s\-=*#].{0,200}?)[\s\-=*#!]{0,200}$/;

export function outline({ file, positions }: FileView): OutlineEntry[] {
  const shown = (text: string): string => printable(shortened(displayText(text), 100));
  const entry = (
    kind: OutlineEntry['kind'],
    node: Range,
    name: Range & { text?: string },
    detail?: string,
  ): OutlineEntry => ({
    kind,
    // Editors refuse an empty name.
    name:
      shown(
        name.text ??
          file.source
            .slice(name)
            .replace(/\\[\r\n]+/g, '')
            .replace(/[ \t]+/g, ' '),
      ).trim() || '(no name)',
    detail: detail && shown(detail),
    range: positions.rangeOf({ start: node.start, end: Math.max(node.end, name.end) }),
    nameRange: positions.rangeOf(name),
  });
  const blockEntry = (block: ActionsFile['blocks'][number]): OutlineEntry | [] => {
    if (block.kind === 'BadLine') return [];
    if (block.kind === 'Section')
      return entry('section', block, block.header, counted(block.patterns.length, 'pattern'));
    const aliases = block.kind === 'AliasBlock' ? block.lines.filter((line) => line.kind === 'AliasDefinition') : [];
    return {
      ...entry('block', block, block.header),
      children: aliases.map((alias) => entry('alias', alias, alias.name)),
    };
  };

  switch (file.kind) {
    case 'actions':
      return file.ast.blocks.flatMap(blockEntry);
    case 'filters':
      return file.ast.blocks.map((block) => entry('filter', block, block.name, block.filterKind.toUpperCase()));
    case 'config':
      return file.ast.lines.flatMap((line) =>
        line.kind === 'BadLine' ? [] : entry('directive', line, line.name, line.argument?.text),
      );
    case 'trust':
      return file.ast.lines.flatMap((line) =>
        line.kind === 'BadLine' ? [] : entry('pattern', line, line, line.effect),
      );
    case 'list':
      return file.ast.comments.flatMap((comment) => {
        const text = LIST_HEADING.exec(comment.text)?.[1];
        return text ? entry('section', comment, { ...comment, text }) : [];
      });
  }
}
