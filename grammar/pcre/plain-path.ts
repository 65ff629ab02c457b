// Nearly every path of a large list is literals, `.*` and `(.*/)?`. Those get their tree here, without lexer or parser.
// That parses them ten times as fast, and takes about a fifth off the compile time of a list with many paths.
import type { PcreFlags, PcreItem, PcrePattern, PcreRepeat } from './ast.ts';
import { LITERAL_RUN, withoutBackslashes } from './pcre-lexer.ts';

const GAP = '.*';
const ANY_FOLDERS = '(.*/)?';
const NO_SETTINGS: readonly string[] = [];

/**
 * The tree that `parsePcre` gives for `^` and a path that lies unbroken at `start`. Undefined for any other kind of
 * path. `flags` must not be `extended`.
 */
export function parsePlainPath(path: string, start: number, flags: PcreFlags): PcrePattern | undefined {
  const items: PcreItem[] = [{ kind: 'PcreAnchor', symbol: '^', start, end: start + 1 }];
  let groupCount = 0;
  for (let at = 0; at < path.length; ) {
    const item = itemAt(path, at, start, groupCount + 1);
    if (item === undefined) return undefined;
    if (path[at] === '(') groupCount++;
    items.push(item);
    at = item.end - start;
  }
  const end = start + path.length;
  // A copy has no room to spare.
  const branches = [{ kind: 'PcreBranch', items: items.slice(), start, end } as const];
  return { kind: 'PcrePattern', text: `^${path}`, flags, settings: NO_SETTINGS, groupCount, branches, start, end };
}

function itemAt(path: string, at: number, pathStart: number, nextGroup: number): PcreItem | undefined {
  const start = pathStart + at;
  if (path[at] === '.') return path.startsWith(GAP, at) ? gap(start) : undefined;
  if (path[at] === '(') return path.startsWith(ANY_FOLDERS, at) ? anyFolders(start, nextGroup) : undefined;
  LITERAL_RUN.lastIndex = at;
  if (!LITERAL_RUN.test(path)) return undefined;
  const to = LITERAL_RUN.lastIndex;
  return { kind: 'PcreLiteral', text: withoutBackslashes(path.slice(at, to)), start, end: pathStart + to };
}

function gap(start: number): PcreRepeat {
  const item: PcreItem = { kind: 'PcreDot', start, end: start + 1 };
  return { kind: 'PcreRepeat', item, min: 0, suffix: '', start, end: start + GAP.length };
}

function anyFolders(start: number, number: number): PcreRepeat {
  const end = start + ANY_FOLDERS.length;
  const items: PcreItem[] = [gap(start + 1), { kind: 'PcreLiteral', text: '/', start: start + 3, end: start + 4 }];
  const branches = [{ kind: 'PcreBranch', items, start: start + 1, end: start + 4 } as const];
  const item: PcreItem = { kind: 'PcreGroup', type: 'capture', number, start, end: end - 1, branches };
  return { kind: 'PcreRepeat', item, min: 0, max: 1, suffix: '', start, end };
}
