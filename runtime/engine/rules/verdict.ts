import type { ActionSet } from '../actions/action-set.ts';
import type { Changes } from '../actions/changes.ts';
import { TYPE } from '../lists/resource-type.ts';
import type { Rule } from './rule.ts';

/** Of the matching rules of one group of lists, the one that decides: a block, or the exception that lifts it. */
export function decidingRule(rules: readonly Rule[], pageExceptions: () => readonly Rule[]): Rule | undefined {
  const blocks = rules.filter(({ list }) => !list?.exception);
  if (blocks.length === 0) return undefined;
  const important = blocks.find(({ list }) => list?.important);
  const lifts = ({ list }: Rule): boolean => list?.exception === true && (!important || list.important === true);
  return rules.find(lifts) ?? pageExceptions().find(lifts) ?? important ?? blocks[0];
}

const AS_PAGE: Changes = [
  ['handle-as-empty-document', false],
  ['handle-as-image', false],
];
const AS_IMAGE: Changes = [['handle-as-image', true]];
const AS_BLANK_IMAGE: Changes = [...AS_IMAGE, ['set-image-blocker', 'blank']];
const AS_EMPTY: Changes = [
  ['handle-as-empty-document', true],
  ['handle-as-image', false],
];
const AS_BEFORE: Changes = [];
const PAGE_TYPES = TYPE.document | TYPE.subdocument;

/** Makes the answer to a blocked request something that its asker can use. */
export function standInFor(types: number, { on }: ActionSet): Changes {
  if (types === TYPE.image) return on['set-image-blocker'] === undefined ? AS_BLANK_IMAGE : AS_IMAGE;
  if ((types & PAGE_TYPES) === 0) return AS_EMPTY;
  return (types & ~PAGE_TYPES) === 0 ? AS_PAGE : AS_BEFORE;
}
