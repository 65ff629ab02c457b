// What a list says about itself.
import path from 'node:path';
import type { ListFile } from '../../../grammar/lists/ast.ts';
import { listMetadata } from '../../../grammar/lists/metadata.ts';
import type { FileOfKind } from '../../load/load-project.ts';
import type { Audience } from './network-pattern.ts';

const DNS_TITLE = /(?<![a-z])DNS|DNS(?![a-z])|pi-?hole|adguard ?home/i;
const DNS_OPTIONS = new Set(['dnsrewrite', 'dnstype', 'client', 'ctag']);
const ALLOWING = /(?:allow|white|safe|pass)[ _-]?list|(?<![a-z])(?:allow(?:ed)?|unblock(?:ed)?)(?![a-z])/i;

function isForDns(ast: ListFile): boolean {
  if (DNS_TITLE.test(listMetadata(ast).title ?? '')) return true;
  return ast.lines.some(
    (line) => line.kind === 'NetworkRule' && line.options.some(({ name }) => DNS_OPTIONS.has(name)),
  );
}

export function audienceOf({ ast, includedBy }: FileOfKind<'list'>): Audience {
  if (isForDns(ast) || (includedBy && isForDns(includedBy.ast))) return 'dns';
  return /^(?:adblock|urls|match-patterns)$/.test(ast.format) ? 'browser' : 'names';
}

/** Which of the two says that the list allows. */
export function claimToAllow({ ast, name }: FileOfKind<'list'>): 'name' | 'title' | undefined {
  if (ALLOWING.test(listMetadata(ast).title ?? '')) return 'title';
  return ALLOWING.test(path.basename(name)) ? 'name' : undefined;
}
