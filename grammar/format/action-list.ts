import type { ActionUse } from '../actions/ast.ts';
import type { Comment } from '../source/nodes.ts';
import type { SourceText } from '../source/source-text.ts';
import { asWritten, LINE_END, trimEnd } from './line-groups.ts';

const MAX_LINE_LENGTH = 100;
const INDENT = '  ';

interface ActionList {
  /** `{` or `name =`. */
  readonly opening: string;
  /** `}`, or nothing for an alias. */
  readonly closing: string;
  readonly actions: readonly ActionUse[];
  /** Those on continued lines. */
  readonly comments: readonly Comment[];
}

/** On one line where that fits, else an action to a line. A comment stays beside or below the action that it followed. */
export function layOutActions(source: SourceText, { opening, closing, actions, comments }: ActionList): string[] {
  const written = actions.map((action) => asWritten(source, action));
  const oneLine = `${opening}${closing ? '' : ' '}${written.join(' ')}${closing}`;
  const isPlain = comments.length === 0 && !LINE_END.test(oneLine);
  if (isPlain && (oneLine.length <= MAX_LINE_LENGTH || actions.length <= 1)) return [oneLine];

  const lines = [opening];
  let previousEnd: number | undefined;
  for (const node of [...actions, ...comments].sort((a, b) => a.start - b.start)) {
    // A comment inside an action that runs over several lines is part of that action's text.
    if (node.start < (previousEnd ?? 0)) continue;
    const text = node.kind === 'Comment' ? trimEnd(source.slice(node)).replace(/ $/, '') : asWritten(source, node);
    const isBeside = previousEnd !== undefined && !LINE_END.test(source.text.slice(previousEnd, node.start));
    if (node.kind === 'Comment' && isBeside) lines[lines.length - 1] += `  ${text}`;
    else lines.push(INDENT + text);
    previousEnd = node.end;
  }
  if (closing) lines.push(closing);
  return lines.join(' \\\n').split(LINE_END);
}
