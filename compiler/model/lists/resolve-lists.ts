import { BlockList, isIPv6 } from 'node:net';
import type { HostsEntry, ListedName } from '../../../grammar/lists/ast.ts';
import { type Diagnostic, diagnose } from '../../../grammar/source/diagnostic.ts';
import { toByteString } from '../../../runtime/base/byte-string.ts';
import { listGroups } from '../../../runtime/engine/rules/rule-table.ts';
import type { FileOfKind, ProjectFile } from '../../load/load-project.ts';
import type { ListRule, ListSection } from '../model.ts';
import { LIST_CODES } from './codes.ts';
import { compileNetworkRule, meaningOf } from './network-rule.ts';

/** Every hosts file starts with some of these, for the machine's own sake. */
const LOCAL_NAME =
  /^(?:localhost[46]?(?:\.localdomain[46]?)?|local|broadcasthost|ip6-[a-z]+|0\.0\.0\.0|127\.0\.0\.1)$|\.localhost$/;

/** What the lists of one group have cancelled with `$badfilter`. */
interface Cancellations {
  readonly meanings: Set<string>;
  readonly domains: Set<string | undefined>;
}

/** The section for each list among `files`. */
export function resolveLists(files: readonly ProjectFile[], diagnostics: Diagnostic[]): Map<ProjectFile, ListSection> {
  const groups = listGroups(files);
  const byGroup = new Map<number | undefined, Cancellations>();
  const lists = files.flatMap((file, index) => {
    if (file.kind !== 'list') return [];
    const cancellations = byGroup.get(groups[index]) ?? { meanings: new Set(), domains: new Set() };
    byGroup.set(groups[index], cancellations);
    return { section: resolveList(file, cancellations, diagnostics), cancellations };
  });
  return new Map(
    lists.map(({ section, cancellations: { domains, meanings } }) => {
      const rules = section.rules.filter((rule) => !domains.has(rule.domain) || !meanings.has(meaningOf(rule)));
      return [section.file, { ...section, rules }];
    }),
  );
}

function resolveList(file: FileOfKind<'list'>, cancellations: Cancellations, diagnostics: Diagnostic[]): ListSection {
  const rules: ListRule[] = [];
  const skipped = new Map<string, number>();
  const skip = (heading: string): unknown => skipped.set(heading, (skipped.get(heading) ?? 0) + 1);
  const block = (node: ListedName, subdomains: boolean): void => {
    if (!LOCAL_NAME.test(node.name)) rules.push({ kind: 'list', node, domain: node.name, subdomains });
  };

  for (const line of file.ast.lines) {
    if (line.kind === 'ListedName') {
      block(line, true);
    } else if (line.kind === 'HostsEntry') {
      if (isSink(line.address)) for (const name of line.names) block(name, false);
      else if (!line.names.every(({ name }) => LOCAL_NAME.test(name))) diagnostics.push(notASink(file, line));
    } else if (line.kind === 'NetworkRule') {
      const compiled = compileNetworkRule(line);
      if ('skipped' in compiled) skip(compiled.skipped);
      else if (compiled.badfilter) cancel(compiled.rule, cancellations);
      else rules.push(compiled.rule);
    }
  }
  return { kind: 'list', file, changes: [['block', toByteString(`Listed in ${file.name}.`)]], rules, skipped };
}

function cancel(rule: ListRule, { domains, meanings }: Cancellations): void {
  domains.add(rule.domain);
  meanings.add(meaningOf(rule));
}

const SINKS = new BlockList();
SINKS.addSubnet('0.0.0.0', 8, 'ipv4');
SINKS.addSubnet('127.0.0.0', 8, 'ipv4');
SINKS.addAddress('255.255.255.255', 'ipv4');
SINKS.addSubnet('::', 127, 'ipv6');

function isSink(address: string): boolean {
  if (address === '0.0.0.0' || address === '127.0.0.1' || address === '0') return true;
  return SINKS.check(address, isIPv6(address) ? 'ipv6' : 'ipv4');
}

function notASink({ source }: FileOfKind<'list'>, entry: HostsEntry): Diagnostic {
  const range = { start: entry.start, end: entry.start + entry.address.length };
  const message = `${entry.address} is a real address, so this line blocks nothing`;
  return diagnose(source, LIST_CODES.notASink, range, message, { hint: 'write 0.0.0.0 to block the names' });
}
