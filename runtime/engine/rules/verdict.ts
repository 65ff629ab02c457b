import type { ActionSet } from '../actions/action-set.ts';
import type { Changes } from '../actions/changes.ts';
import { PAGE_OR_FRAME, TYPE } from '../lists/resource-type.ts';
import type { Rule } from './rule.ts';

/**
 * Of the matching rules of one group of lists, the one that decides: a block, or the exception that lifts it. `allowed`
 * is a matching rule of an allowlist. It and the page's exceptions come from any group.
 */
export function winningListRule(
  rules: readonly Rule[],
  pageExceptions: () => readonly Rule[],
  allowed: Rule | undefined,
): Rule | undefined {
  const first = rules.find(({ list }) => !list?.exception);
  if (first === undefined) return undefined;
  const important = rules.find(({ list }) => list?.important && !list.exception);
  const lifts = ({ list }: Rule): boolean => list?.exception === true && (!important || list.important === true);
  const liftsInGroup = (rule: Rule): boolean => rule.section.listGroup === first.section.listGroup && lifts(rule);
  return allowed ?? rules.find(lifts) ?? pageExceptions().find(liftsInGroup) ?? important ?? first;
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

/** Chooses the response to a blocked request by the request's type: an image, a page or an empty document. */
export function blockedResponseFor(types: number, { on }: ActionSet): Changes {
  if (types === TYPE.image) return on['set-image-blocker'] === undefined ? AS_BLANK_IMAGE : AS_IMAGE;
  if ((types & PAGE_OR_FRAME) === 0) return AS_EMPTY;
  return (types & ~PAGE_OR_FRAME) === 0 ? AS_PAGE : AS_BEFORE;
}
