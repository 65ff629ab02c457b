// Builds the nodes that the parsers of the smaller dialects share.
import { parsePcre } from '../pcre/parse-pcre.ts';
import { quote } from '../source/diagnostic.ts';
import { type Fragment, sliceFragment } from '../source/logical-lines.ts';
import type { Range } from '../source/source-text.ts';
import type { HostRule, IgnoredLine, ListLine, PatternRule, UnsupportedRule } from './ast.ts';
import { asciiHostName } from './host-names.ts';

export type ReportFault = (range: Range, message: string) => void;

/** Gives `undefined`, after a report, for a line that cannot be read. */
export type ParseLine = (line: Fragment, report: ReportFault) => ListLine | undefined;

export function badLineBecause(message: string, line: Range, report: ReportFault): undefined {
  report(line, message);
}

export const ignored = ({ text, start, end }: Fragment, reason: IgnoredLine['reason'] = 'structure'): IgnoredLine => ({
  kind: 'IgnoredLine',
  text,
  reason,
  start,
  end,
});

export const unsupported = ({ text, start, end }: Fragment, feature: string, exception = false): UnsupportedRule => ({
  kind: 'UnsupportedRule',
  text,
  exception,
  feature,
  start,
  end,
});

/** A name that cannot be read is reported, and costs only itself. */
export function hostRule(
  line: Fragment,
  effect: HostRule['effect'],
  scope: HostRule['scope'],
  written: readonly string[],
  report: ReportFault,
): HostRule | undefined {
  const names: string[] = [];
  for (const each of written) {
    const name = asciiHostName(each);
    if (name === undefined) report(line, `${quote(each)} is not a host name`);
    else names.push(name);
  }
  const { text, start, end } = line;
  return names.length > 0 ? { kind: 'HostRule', text, effect, scope, names, start, end } : undefined;
}

type PatternParts = Pick<PatternRule, 'subject' | 'scheme' | 'host' | 'glob' | 'regex'> & {
  readonly exception?: boolean;
};

export const patternRule = ({ text, start, end }: Fragment, parts: PatternParts): PatternRule => ({
  kind: 'PatternRule',
  text,
  ...parts,
  exception: parts.exception ?? false,
  start,
  end,
});

/** `source` is the regex as it stands in the line. */
export function regexRule(
  line: Fragment,
  source: string,
  parts: PatternParts,
  report: ReportFault,
  ignoreCase = true,
): PatternRule | undefined {
  const at = line.text.lastIndexOf(source);
  const result = parsePcre(sliceFragment(line, at, at + source.length), { ignoreCase });
  if ('pattern' in result) return patternRule(line, { ...parts, regex: result.pattern });
  return badLineBecause(result.fault.message, result.fault.range, report);
}

/** A pattern for whole host names, in which `*` is any text, `?` one character and `[0-9]` a class. */
export function wildcardRule(
  line: Fragment,
  wildcard: string,
  exception: boolean,
  report: ReportFault,
): PatternRule | undefined {
  if (!/^[\w.*?[\]-]+$/.test(wildcard) || !/[a-z\d]/i.test(wildcard)) {
    return badLineBecause(`${quote(wildcard)} is not a pattern for host names`, line, report);
  }
  if (!/[?[\]]/.test(wildcard)) return patternRule(line, { subject: 'host', glob: `|${wildcard}|`, exception });
  const source = `^${wildcard.replaceAll('.', '\\.').replaceAll('?', '.').replaceAll('*', '.*')}$`;
  return derivedRegexRule(line, source, exception, report);
}

/** For a regex on host names that was not written as one. Its nodes get empty ranges at the start of the line. */
export function derivedRegexRule(
  line: Fragment,
  source: string,
  exception: boolean,
  report: ReportFault,
): PatternRule | undefined {
  const result = parsePcre({ text: source, start: line.start, end: line.start, offsets: [] }, { ignoreCase: true });
  if ('pattern' in result) return patternRule(line, { subject: 'host', regex: result.pattern, exception });
  return badLineBecause(result.fault.message, line, report);
}
