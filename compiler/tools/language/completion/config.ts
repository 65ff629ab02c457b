import { readdir } from 'node:fs/promises';
import path from 'node:path';
import { displayText } from '../../../../grammar/source/display-text.ts';
import {
  DIRECTIVES,
  type DirectiveDefinition,
  isDirectiveName,
} from '../../../../runtime/engine/settings/directives.ts';
import { linesOf } from '../../../load/config-line.ts';
import type { FileOfKind } from '../../../load/load-project.ts';
import { argumentOf } from '../directive-syntax.ts';
import { afterLast, plain, type Suggestions } from './suggestion.ts';

const FILE_NAMES = new Map([
  ['actionsfile', /\.action$/],
  ['filterfile', /\.filter$/],
]);

export async function inConfig(
  config: FileOfKind<'config'>,
  line: string,
  lineStart: number,
): Promise<Suggestions | undefined> {
  const [, written, argument] = /^([^ \t]*)(?:[ \t]+(.*))?$/s.exec(line) ?? [];
  if (argument === undefined) {
    const items = Object.entries<DirectiveDefinition>(DIRECTIVES).map(([label, definition]) => {
      return { kind: 'directive', label, detail: argumentOf(definition), documentation: definition.help } as const;
    });
    return { typed: written, items };
  }
  const name = written.toLowerCase();
  const syntax = isDirectiveName(name) ? argumentOf(DIRECTIVES[name]) : '';
  if (syntax === '0|1') return { typed: argument, items: plain('value', ['0', '1']) };
  if (!syntax.startsWith('FILE')) return undefined;

  const typed = afterLast(argument, '/');
  const confdir = linesOf(config).findLast((each) => each.name === 'confdir' && each.node.start < lineStart);
  const parts = [confdir?.argument ?? '', argument.slice(0, argument.length - typed.length)].map(displayText);
  const entries = await readdir(path.resolve(path.dirname(config.path), ...parts), { withFileTypes: true }).catch(
    () => [],
  );
  const names = entries.flatMap((entry) => {
    if (entry.name.startsWith('.')) return [];
    if (entry.isDirectory()) return `${entry.name}/`;
    return (FILE_NAMES.get(name)?.test(entry.name) ?? true) ? entry.name : [];
  });
  return { typed, items: plain('file', names) };
}
