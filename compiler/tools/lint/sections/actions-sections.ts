import type { AliasDefinition, SectionHeader } from '../../../../grammar/actions/ast.ts';
import type { ActionName } from '../../../../runtime/engine/actions/table.ts';
import type { FileOfKind } from '../../../load/load-project.ts';
import type { ActionsSection, Model } from '../../../model/model.ts';

export function actionsSections({ sections }: Model): ActionsSection[] {
  return sections.filter((section) => section.kind === 'actions');
}

export function switchesOn({ changes }: ActionsSection, name: ActionName): boolean {
  return changes.some(([action, value]) => action === name && value !== false);
}

/** The aliases and section headers of a file, in order. */
export function actionLists({ ast }: FileOfKind<'actions'>): (AliasDefinition | SectionHeader)[] {
  return ast.blocks.flatMap((block): (AliasDefinition | SectionHeader)[] => {
    if (block.kind === 'AliasBlock') return block.lines.filter((line) => line.kind === 'AliasDefinition');
    return block.kind === 'Section' && block.header.kind === 'SectionHeader' ? [block.header] : [];
  });
}
