import { FILTER_KINDS } from '../../../../grammar/filters/ast.ts';
import { ACTIONS } from '../../../../runtime/engine/actions/table.ts';
import { RESOURCE_TYPES } from '../../../../runtime/engine/request-context.ts';
import { LIST_OPTIONS } from '../../../model/lists/option-table.ts';
import { ALL_KINDS } from '../../lint/catalog.ts';
import { SUPPRESSION_SCOPES } from '../../lint/suppressions.ts';
import { filesWithTests, KEYS_IN_LISTS } from '../../rule-tests/read-tests.ts';
import { KEYS } from '../../rule-tests/statements.ts';
import type { FileView } from '../analysis.ts';
import { logicalLineStart } from '../logical-line.ts';
import type { Completion } from '../types.ts';
import { inActionList, inActionsFile } from './actions.ts';
import { inConfig } from './config.ts';
import { afterLast, plain, type Suggestions } from './suggestion.ts';

const JOB_VARIABLES = ['$url', '$host', '$path', '$origin', '$listen-address'];
/** A comment on a continued line ends with that physical line. */
const CONTINUATION = /(?:(?<!\\)#[^\r\n]*)?\\(?:\r\n?|\n)/g;
const MAX_LINE_LENGTH = 20_000;

/** Reads the text before the cursor, not the tree, since a line that is being typed seldom parses. */
export async function complete(view: FileView, offset: number): Promise<Completion[]> {
  const { file, positions } = view;
  const lineStart = logicalLineStart(file, offset);
  if (offset - lineStart > MAX_LINE_LENGTH) return [];
  const line = file.source.text
    .slice(lineStart, offset)
    .replace(CONTINUATION, '')
    .replace(/^[ \t]+/, '');
  const found = await suggest(view, line, lineStart);
  if (!found) return [];
  const physicalStart = file.source.lineRange(file.source.lineAt(offset)).start;
  const start = offset - found.typed.length;
  if (start < physicalStart) return [];
  const range = positions.rangeOf({ start, end: offset });
  const distinct = new Map(found.items.toReversed().map((item) => [item.label, item]));
  return [...distinct.values()].reverse().map((item) => ({ ...item, range, text: item.label }));
}

async function suggest(view: FileView, line: string, lineStart: number): Promise<Suggestions | undefined> {
  const { file } = view;
  const comment = (file.kind === 'list' ? /^(?:!|#(?= ))/ : /(?<!\\)#/).exec(line);
  if (comment) return inComment(view, line.slice(comment.index + 1).replace(/^[ \t]+/, ''), comment.index === 0);
  if (file.kind === 'actions') return inActionsFile(view, file.ast, line, lineStart);
  if (file.kind === 'config') return inConfig(file, line, lineStart);
  if (file.kind === 'filters') return inFilterFile(line);
  return file.kind === 'list' ? inList(line) : undefined;
}

function inComment(view: FileView, text: string, startsLine: boolean): Suggestions | undefined {
  if (/^privet-disable\S* /.test(text)) {
    const items = ALL_KINDS.filter(({ severity }) => severity !== 'error').map(({ code, summary }) => {
      return { kind: 'value', label: code, documentation: summary } as const;
    });
    return text.includes(' --') ? undefined : { typed: afterLast(text, ' ,'), items };
  }
  const takesTests = startsLine && filesWithTests([view.file]).length > 0;
  const keys = view.file.kind === 'list' ? KEYS_IN_LISTS : KEYS;
  const [, key, value] = (takesTests && /^(sticky actions|resource type) *= *(.*)/is.exec(text)) || [];
  if (key?.toLowerCase() === 'sticky actions') return inActionList(view, value);
  if (key) return { typed: value, items: plain('value', RESOURCE_TYPES) };
  const words = [
    ...SUPPRESSION_SCOPES.map((scope) => `privet-disable${scope} `),
    ...(takesTests ? keys.map((key) => `${key} = `) : []),
  ];
  // Most comments are prose, so only what goes on from the typed text is offered.
  return {
    typed: text,
    items: plain(
      'keyword',
      words.filter((word) => word.toLowerCase().startsWith(text.toLowerCase())),
    ),
  };
}

function inFilterFile(line: string): Suggestions | undefined {
  const variable = /^s\W/.test(line) ? /\$[a-z-]*$/.exec(line)?.[0] : undefined;
  if (variable) return { typed: variable, items: plain('value', JOB_VARIABLES) };
  if (!/^[a-z-]*$/i.test(line) || line === 's') return undefined;
  const items = FILTER_KINDS.map((kind) => {
    return { kind: 'keyword', label: `${kind.toUpperCase()}:`, documentation: ACTIONS[kind].help } as const;
  });
  return { typed: line, items };
}

function inList(line: string): Suggestions | undefined {
  if (!line.includes('$') || /#@?[$?%]{0,2}#/.test(line)) return undefined;
  const option = afterLast(afterLast(line, '$'), ',');
  if (!/^~?[\w-]*$/.test(option)) return undefined;
  const items = Object.entries(LIST_OPTIONS)
    .filter(([, { supported, negatable }]) => supported && (negatable || !option.startsWith('~')))
    .map(
      ([name, { value, help }]) =>
        ({ kind: 'option', label: name, detail: value && `=${value}`, documentation: help }) as const,
    );
  return { typed: option.replace(/^~/, ''), items };
}
