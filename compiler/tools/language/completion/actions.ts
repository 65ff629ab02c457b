import type { ActionsFile } from '../../../../grammar/actions/ast.ts';
import { displayText } from '../../../../grammar/source/display-text.ts';
import { ACTION_NAMES, ACTIONS, type ActionDefinition } from '../../../../runtime/engine/actions/table.ts';
import { filesOfKind } from '../../../load/load-project.ts';
import { builtInAction } from '../../../model/actions/action-names.ts';
import { shortened } from '../../report/terminal.ts';
import type { FileView } from '../analysis.ts';
import { filterKindOf, filtersIn } from '../symbols.ts';
import { afterLast, plain, type Suggestion, type Suggestions } from './suggestion.ts';

const SPECIAL_HEADERS = ['{{settings}}', '{{description}}', '{{alias}}'];
const PATTERN_PREFIXES = ['TAG:', 'CLIENT-TAG:', 'NO-REQUEST-TAG:', 'NO-RESPONSE-TAG:', 'PCRE-HOST-PATTERN:'];

/** `line` is the logical line up to the cursor, without its indentation, and `lineStart` where it starts. */
export function inActionsFile(
  view: FileView,
  ast: ActionsFile,
  line: string,
  lineStart: number,
): Suggestions | undefined {
  if (line.startsWith('{{')) return { typed: line, items: plain('keyword', SPECIAL_HEADERS) };
  const aliases = aliasesBefore(view, ast, lineStart);
  if (line.startsWith('{')) return inActionList(view, line.slice(1), aliases);

  const block = ast.blocks.findLast(({ start }) => start < lineStart);
  if (block?.kind === 'AliasBlock') {
    return line.includes('=') ? inActionList(view, line.slice(line.indexOf('=') + 1), aliases) : undefined;
  }
  if (block?.kind !== 'Section') return undefined;
  const tag = /^CLIENT-TAG:\^?(.*)/i.exec(line)?.[1];
  if (tag !== undefined) return { typed: tag, items: clientTags(view) };
  return /^[A-Z-]*$/.test(line) ? { typed: line, items: plain('keyword', PATTERN_PREFIXES) } : undefined;
}

/** `list` is the start of a list of actions, which may end inside a name or a parameter. */
export function inActionList(
  view: FileView,
  list: string,
  aliases: readonly Suggestion[] = [],
): Suggestions | undefined {
  let open = -1;
  for (let at = 0; at < list.length; at++) {
    if (list[at] === '{' && open < 0) open = at;
    else if (list[at] === '}' && open < 0) return undefined;
    else if (list[at] === '}' && list[at - 1] !== '\\') open = -1;
  }
  if (open >= 0) {
    const action = afterLast(list.slice(0, open), ' \t}');
    return { typed: list.slice(open + 1).replace(/^[ \t]+/, ''), items: parametersOf(view, action) };
  }
  const typed = afterLast(list, ' \t}');
  const signs = /^[+-]/.exec(typed) ?? ['+', '-'];
  const actions = [...signs].flatMap((sign) =>
    ACTION_NAMES.map((name): Suggestion => {
      const { help, parameter }: ActionDefinition = ACTIONS[name];
      return {
        kind: 'action',
        label: sign + name,
        detail: parameter && `{${parameter.expected}}`,
        documentation: help,
      };
    }),
  );
  return { typed, items: [...aliases, ...actions] };
}

function parametersOf({ analysis }: FileView, signedName: string): Suggestion[] {
  const kind = filterKindOf(signedName);
  const action = builtInAction(signedName);
  if (kind) {
    return filtersIn(analysis)
      .filter(({ block }) => block.filterKind === kind)
      .map(({ view, block: { name, description } }) => ({
        kind: 'filter',
        label: displayText(name.text),
        detail: view.file.name,
        documentation: description && displayText(description.text),
      }));
  }
  const definition: ActionDefinition | undefined = action && ACTIONS[action];
  // The table's description of a parameter has its keywords in quotes.
  return plain('value', definition?.parameter?.expected.match(/(?<=")[a-z][a-z\d-]*(?=")/g) ?? []);
}

function aliasesBefore({ file }: FileView, { blocks }: ActionsFile, offset: number): Suggestion[] {
  const lines = blocks.flatMap((block) => (block.kind === 'AliasBlock' ? block.lines : []));
  return lines.flatMap((line): Suggestion | [] => {
    if (line.kind !== 'AliasDefinition' || line.end >= offset) return [];
    return {
      kind: 'alias',
      label: displayText(line.name.text),
      detail: shortened(displayText(file.source.slice(line))),
    };
  });
}

function clientTags({ analysis }: FileView): Suggestion[] {
  const lines = filesOfKind(analysis.project, 'config').flatMap(({ ast }) => ast.lines);
  return lines
    .filter((line) => line.kind === 'ClientTagDirective')
    .map(({ tag, description }) => ({
      kind: 'value',
      label: displayText(tag.text),
      detail: displayText(description.text),
    }));
}
