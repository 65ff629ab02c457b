import { lowerAscii, toByteString } from '../../../runtime/base/byte-string.ts';
import { builtInAction, isRetired } from '../../model/actions/action-names.ts';
import { type FileView, locationOf } from './analysis.ts';
import { type Occurrence, occurrencesAt, occurrencesIn } from './symbols.ts';
import type { Edit, EditorLocation } from './types.ts';

/** Throws, with the reason, where the rules would no longer mean the same. */
export function renameEdits(view: FileView, offset: number, text: string): (Edit & EditorLocation)[] {
  const occurrences = occurrencesAt(view, offset);
  if (occurrences.length === 0) throw new Error('only a filter or an alias can be renamed');
  const fault = nameFault(occurrences[0], text) ?? unreadableUse(occurrences[0]);
  if (fault) throw new Error(fault);
  return occurrences.map((each) => ({ ...locationOf(each.view, each.name), text }));
}

/** An alias is known in its own file only. */
const scopeOf = ({ kind, view }: Occurrence): readonly FileView[] => (kind === 'alias' ? [view] : view.analysis.views);

function nameFault(symbol: Occurrence, text: string): string | undefined {
  const isAlias = symbol.kind === 'alias';
  if (text === '' || text === '*') return `"${text}" cannot be a name`;
  const forbidden = (isAlias ? /[\0- \x7f{}#\\=]/ : /[\0- \x7f{}#\\]/).exec(text);
  if (forbidden) return `the name must not contain ${JSON.stringify(forbidden[0])}`;
  if (isAlias && (builtInAction(text) || isRetired(text))) return `"${text}" is the name of an action`;
  const fold = (name: string): string => (isAlias ? lowerAscii(name) : name);
  const clashes = ({ kind, name, identity, isDefinition }: Occurrence): boolean =>
    isDefinition &&
    kind === symbol.kind &&
    identity !== symbol.identity &&
    fold(name.text) === fold(toByteString(text));
  return scopeOf(symbol).flatMap(occurrencesIn).some(clashes) ? `"${text}" is defined already` : undefined;
}

/** A header with a syntax error may use the name, and would keep the old one. */
function unreadableUse(symbol: Occurrence): string | undefined {
  for (const { file } of scopeOf(symbol)) {
    for (const block of file.kind === 'actions' ? file.ast.blocks : []) {
      const lines = block.kind === 'Section' ? [block.header] : block.kind === 'AliasBlock' ? block.lines : [];
      const bad = lines.find(
        (line) => line.kind === 'BadLine' && lowerAscii(line.text).includes(lowerAscii(symbol.name.text)),
      );
      if (bad)
        return `mend line ${file.source.lineAt(bad.start)} of ${file.name} first: it has an error, and may use this name`;
    }
  }
  return undefined;
}
