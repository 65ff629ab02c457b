import path from 'node:path';
import type { Range } from '../../grammar/source/source-text.ts';
import { displayText } from '../../runtime/base/byte-string.ts';
import { linesOf, type ParsedConfig } from './config-line.ts';

export interface ReferencedFile {
  readonly kind: 'actions' | 'filters' | 'list' | 'trust';
  /** Where to read it. */
  readonly path: string;
  /** As the config writes it. */
  readonly name: string;
  readonly range: Range;
  /** Set for `allowlist`. */
  readonly allows?: true;
}

const KINDS = new Map<string, ReferencedFile['kind']>([
  ['actionsfile', 'actions'],
  ['filterfile', 'filters'],
  ['blocklist', 'list'],
  ['allowlist', 'list'],
  ['trustfile', 'trust'],
]);

const within = (folder: string, name: string): string => (path.isAbsolute(name) ? name : path.join(folder, name));

/** The files that a config in `folder` names, in order. `confdir` overrides every `confdir` line. */
export function referencedFiles(
  config: ParsedConfig,
  { folder, confdir }: { folder: string; confdir?: string },
): ReferencedFile[] {
  const files: ReferencedFile[] = [];
  let base = folder;
  for (const line of linesOf(config)) {
    if (line.node.argument === undefined) continue;
    const { text, start, end } = line.node.argument;
    const name = displayText(text);
    const kind = KINDS.get(line.name);
    if (line.name === 'confdir') base = within(folder, name);
    if (kind === undefined) continue;
    const allows = line.name === 'allowlist' ? ({ allows: true } as const) : {};
    files.push({ kind, path: within(confdir ?? base, name), name, range: { start, end }, ...allows });
  }
  const trust = files.findLast(({ kind }) => kind === 'trust');
  return files.filter((file) => file.kind !== 'trust' || file === trust);
}
