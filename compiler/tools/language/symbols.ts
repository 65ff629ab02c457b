import { ActionListParser } from '../../../grammar/actions/action-list-parser.ts';
import type { ActionUse, AliasDefinition } from '../../../grammar/actions/ast.ts';
import { FILTER_KINDS, type FilterBlock } from '../../../grammar/filters/ast.ts';
import { displayText } from '../../../grammar/source/display-text.ts';
import type { Word } from '../../../grammar/source/nodes.ts';
import { lowerAscii } from '../../../runtime/base/byte-string.ts';
import type { FilterKind } from '../../../runtime/engine/filters/program.ts';
import type { FileOfKind } from '../../load/load-project.ts';
import { builtInAction } from '../../model/actions/action-names.ts';
import { actionLists } from '../lint/sections/actions-sections.ts';
import { readStatements } from '../rule-tests/statements.ts';
import { type Analysis, type FileView, locationOf } from './analysis.ts';
import { nodesAt } from './nodes.ts';
import type { EditorLocation } from './types.ts';

/** A place where the name of a filter or an alias is written. */
export interface Occurrence {
  readonly view: FileView;
  readonly name: Word;
  readonly kind: FilterKind | 'alias';
  /** Equal for all occurrences of one filter or alias. */
  readonly identity: string | AliasDefinition;
  readonly isDefinition: boolean;
}

/** The kind of filter that an action's parameter names, if it names one. */
export function filterKindOf(signedName: string): FilterKind | undefined {
  const action = builtInAction(signedName);
  return FILTER_KINDS.find((kind) => kind === action);
}

/** In the order of the config, so that of two with one name the one that counts comes first. */
export function filtersIn({ views }: Analysis): { view: FileView; block: FilterBlock }[] {
  return views.flatMap((view) =>
    view.file.kind === 'filters' ? view.file.ast.blocks.map((block) => ({ view, block })) : [],
  );
}

export function occurrencesIn(view: FileView): Occurrence[] {
  const { file } = view;
  const filter = (kind: FilterKind, name: Word, isDefinition: boolean): Occurrence[] =>
    name.text === '' || name.text === '*' ? [] : [{ view, name, kind, identity: `${kind} ${name.text}`, isDefinition }];
  if (file.kind === 'filters') return file.ast.blocks.flatMap(({ filterKind, name }) => filter(filterKind, name, true));
  if (file.kind !== 'actions') return [];

  // An alias belongs to its file, and counts from its definition to the next one of the same name.
  const inForce = new Map<string, AliasDefinition>();
  const filterUse = ({ name, parameter }: ActionUse): Occurrence[] => {
    const kind = filterKindOf(name.text);
    return kind && parameter ? filter(kind, parameter, false) : [];
  };
  const anyUse = (use: ActionUse): Occurrence[] => {
    const identity = builtInAction(use.name.text) ? undefined : inForce.get(lowerAscii(use.name.text));
    return identity ? [{ view, name: use.name, kind: 'alias', identity, isDefinition: false }] : filterUse(use);
  };
  const inRules = actionLists(file).flatMap((list): Occurrence[] => {
    const uses = list.actions.flatMap(anyUse);
    if (list.kind !== 'AliasDefinition') return uses;
    inForce.set(lowerAscii(list.name.text), list);
    return [{ view, name: list.name, kind: 'alias', identity: list, isDefinition: true }, ...uses];
  });
  return [...inRules, ...actionsInTests(file).flatMap(filterUse)];
}

let parser: ActionListParser | undefined;

/** The actions that `# Sticky Actions = …` comments expect. */
function actionsInTests({ source, ast }: FileOfKind<'actions'>): ActionUse[] {
  return readStatements(source, ast.comments).flatMap(({ key, value, start, end }) => {
    if (key !== 'Sticky Actions') return [];
    const from = start + source.text.slice(start, end).lastIndexOf(value);
    parser ??= new ActionListParser();
    const uses = parser.parse({ text: value, start: from, end: from + value.length });
    return Array.isArray(uses) ? uses : [];
  });
}

export function symbolAt(view: FileView, offset: number): Occurrence | undefined {
  return occurrencesIn(view).find(({ name }) => name.start <= offset && offset <= name.end);
}

/** All occurrences, in all files, of the filter or alias at an offset. */
export function occurrencesAt(view: FileView, offset: number): Occurrence[] {
  const symbol = symbolAt(view, offset);
  return symbol
    ? view.analysis.views.flatMap(occurrencesIn).filter(({ identity }) => identity === symbol.identity)
    : [];
}

export function definitionAt(view: FileView, offset: number): EditorLocation | undefined {
  const definition = occurrencesAt(view, offset).find(({ isDefinition }) => isDefinition);
  if (definition) return locationOf(definition.view, definition.name);
  const line = nodesAt(view.file.ast, offset).find((node) => node.kind === 'Directive');
  const name = line?.argument && displayText(line.argument.text);
  const named = view.analysis.views.find(
    ({ file }) => file !== view.file && (file.name === name || file.path === name),
  );
  return named && locationOf(named, { start: 0, end: 0 });
}
