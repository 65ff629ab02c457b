import path from 'node:path';
import type { Ruleset } from '../../../runtime/engine/ruleset.ts';
import { type BundleDescription, describeBundle, type TreeShape } from '../../emit/describe-bundle.ts';
import { jsonLine } from '../../tools/report/json-chunks.ts';
import { counted, printable } from '../../tools/report/terminal.ts';
import { openRules } from '../support/open-rules.ts';
import { formatBytes, printAll, writeResult } from '../support/output.ts';

interface InspectFlags {
  readonly json?: boolean;
  readonly html?: string;
  readonly confdir?: string;
}

const MAX_REGEXES_LISTED = 20;

export async function inspectCommand(file: string, flags: InspectFlags): Promise<void> {
  const { bundle, ruleset } = await openRules(file, flags);
  if (flags.html !== undefined) await writePage(bundle, file, flags.html);
  if (flags.html !== undefined && !flags.json) return;
  const description = { ...describeBundle(bundle), pageRules: countPageRules(ruleset) };
  await printAll(flags.json ? jsonLine(description) : asLines(description).map((line) => `${printable(line)}\n`));
}

async function writePage(bundle: Uint8Array, input: string, output: string): Promise<void> {
  const { inspectorPage } = await import('../../tools/inspector/inspector-page.ts');
  await writeResult(output, inspectorPage(bundle, path.basename(input)), [input]);
  process.stderr.write(`wrote ${printable(output)}\n`);
}

/** By kind, each line of a list once. Absent if there are none. */
function countPageRules({ pageRules }: Ruleset): Record<string, number> | undefined {
  if (!pageRules) return undefined;
  const counts: Record<string, number> = {};
  // A rule with a negated host also has an entry that is an exception.
  const all = pageRules.all().sort((a, b) => Number(b.exception) - Number(a.exception));
  for (const { kind, exception } of new Map(all.map((rule) => [`${rule.file}:${rule.line}`, rule])).values()) {
    const heading = exception ? 'exception' : kind;
    counts[heading] = (counts[heading] ?? 0) + 1;
  }
  return counts;
}

function asLines({ pageRules, ...description }: BundleDescription & { pageRules?: Record<string, number> }): string[] {
  const { format, bytes, checksum, signed, serial, revision, rules, filters, files, sections, tree } = description;
  const group = (title: string, lines: string[]): string[] => ['', title, ...lines.map((line) => `  ${line}`)];
  return [
    `format ${format}, ${formatBytes(bytes)}, ${signed ? 'signed' : 'not signed'}, serial ${serial}`,
    ...(revision === undefined ? [] : [`revision ${revision}`]),
    `SHA-256 ${checksum}`,
    `${counted(rules, 'rule')}, ${counted(filters.length, 'filter')}`,
    ...group(
      'Files',
      files.map((file) => `${(file.format ?? file.kind).padEnd(10)}${file.name}`),
    ),
    ...group(
      'Sections',
      sections.map(({ name, length }) => `${name.padEnd(10)}${formatBytes(length).padStart(10)}`),
    ),
    ...(pageRules
      ? group(
          'Page rules',
          Object.entries(pageRules).map(([kind, count]) => `${kind.padEnd(12)}${counted(count, 'rule')}`),
        )
      : []),
    ...group('Decision tree', tree.filter((shape) => shape.depth > 0 || shape.alwaysTried > 0).flatMap(shapeLines)),
    ...group('Regex engines', engineLines(description)),
  ];
}

function shapeLines({ root, nodes, depth, alwaysTried, largestNode, edges }: TreeShape): string[] {
  return [
    `${root}: ${counted(nodes, 'node')}, depth ${depth}, ${alwaysTried} always tried, at most ${counted(largestNode, 'rule')} in a node`,
    ...Object.entries(edges).map(([branch, count]) => `  ${branch.padEnd(12)}${counted(count, 'edge')}`),
  ];
}

/** The two cheap engines are only counted. */
function engineLines({ engines, regexes, filters }: BundleDescription): string[] {
  return Object.entries(engines).flatMap(([engine, count]) => {
    const total = `${engine.padEnd(10)}${counted(count, 'regex', 'regexes')}`;
    if (engine === 'string' || engine === 'v8') return total;
    const users = [
      ...regexes
        .filter((regex) => regex.engine === engine)
        .map(({ file, line, pattern }) => `${file}:${line}  ${pattern.slice(0, 80)}`),
      ...filters
        .filter((filter) => filter.engines.some((each) => each === engine))
        .map(({ kind, name }) => `${kind} ${name}`),
    ];
    const more =
      users.length > MAX_REGEXES_LISTED ? [`and ${users.length - MAX_REGEXES_LISTED} more: --json lists all`] : [];
    return [total, ...[...users.slice(0, MAX_REGEXES_LISTED), ...more].map((line) => `  ${line}`)];
  });
}
