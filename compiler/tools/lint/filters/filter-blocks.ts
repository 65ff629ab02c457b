import type { FilterBlock } from '../../../../grammar/filters/ast.ts';
import type { SourceText } from '../../../../grammar/source/source-text.ts';
import { filesOfKind } from '../../../load/load-project.ts';
import type { Model } from '../../../model/model.ts';

export interface PlacedFilter {
  readonly source: SourceText;
  readonly block: FilterBlock;
}

export function filterBlocks({ project }: Model): PlacedFilter[] {
  return filesOfKind(project, 'filters').flatMap(({ source, ast }) => ast.blocks.map((block) => ({ source, block })));
}
