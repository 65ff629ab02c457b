import { type Diagnostic, diagnose } from '../source/diagnostic.ts';
import { type Fragment, sliceFragment } from '../source/logical-lines.ts';
import type { SourceText } from '../source/source-text.ts';
import type { HostGlob, HostRegex, PathPattern, UrlPattern } from './ast.ts';
import { PATTERN_CODES } from './codes.ts';
import { UrlPatternParser } from './pattern-parser.ts';
import { parsePathRegex, parsePatternRegex } from './pattern-regex.ts';

export type { UrlPattern };

/** Privoxy refuses more. */
const MAX_HOST_LABELS = 150;
const MAX_PLAIN_LENGTH = 2 * MAX_HOST_LABELS;
/** Most lines of a large list are a host in lower case, a path, or both. Such a host needs neither lexer nor normalizing. */
const PLAIN_HOST = /(?:\.?[a-z0-9_-]+(?:\.[a-z0-9_-]+)*)?(?=\/|$)/y;

let parser: UrlPatternParser | undefined;

export function parseUrlPattern(source: SourceText, line: Fragment, diagnostics: Diagnostic[]): UrlPattern | undefined {
  const { text, start, end } = line;
  const length = plainHostLength(line);
  if (length !== undefined) {
    const host = length > 0 ? plainHost(text.slice(0, length), start) : undefined;
    if (length === text.length)
      return { kind: 'UrlPattern', text, host, ports: undefined, path: undefined, start, end };
    const path = pathPattern(source, sliceFragment(line, length), diagnostics);
    return path && { kind: 'UrlPattern', text, host, ports: undefined, path, start, end };
  }

  parser ??= new UrlPatternParser();
  const result = parser.parse(line);
  if ('failure' in result) {
    const message = 'only a colon or a slash may follow the ">" of a host';
    diagnostics.push(diagnose(source, PATTERN_CODES.badPattern, result.failure.range, message));
    return undefined;
  }
  const parts = result.node;
  const faultsBefore = diagnostics.length;
  const host = parts.host && (parts.hostIsRegex ? hostRegex : hostGlob)(source, parts.host, diagnostics);
  const path = parts.path && pathPattern(source, parts.path, diagnostics);
  if (diagnostics.length > faultsBefore) return undefined;
  const ports = parts.ports && ({ kind: 'PortList', ...plain(parts.ports) } as const);
  return { kind: 'UrlPattern', text, host, ports, path, start, end };
}

const plain = ({ text, start, end }: Fragment): Omit<Fragment, 'offsets'> => ({ text, start, end });

/** For a short, unbroken line whose host is plain or missing, and that has no ports. */
export function plainHostLength({ text, offsets }: Fragment): number | undefined {
  PLAIN_HOST.lastIndex = 0;
  return !offsets && text.length < MAX_PLAIN_LENGTH && PLAIN_HOST.test(text) ? PLAIN_HOST.lastIndex : undefined;
}

export function plainHost(text: string, start: number): HostGlob {
  const openStart = text[0] === '.';
  const name = openStart ? text.slice(1) : text;
  return { kind: 'HostGlob', text, name, openStart, openEnd: false, start, end: start + text.length };
}

function hostGlob(source: SourceText, written: Fragment, diagnostics: Diagnostic[]): HostGlob {
  const { text, start, end } = written;
  const labels = text.split('.').filter(Boolean);
  if (labels.length > MAX_HOST_LABELS) {
    const message = `a host pattern may have ${MAX_HOST_LABELS} labels at most`;
    diagnostics.push(diagnose(source, PATTERN_CODES.badPattern, written, message));
  }
  const name = labels.join('.').replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
  return { kind: 'HostGlob', text, name, openStart: text.startsWith('.'), openEnd: text.endsWith('.'), start, end };
}

function hostRegex(source: SourceText, written: Fragment, diagnostics: Diagnostic[]): HostRegex | undefined {
  const cutAtColon = source.text[written.end] === ':';
  const hint = cutAtColon ? 'a host regex ends at the first colon, so write "(a|b)" for "(?:a|b)"' : undefined;
  const regex = parsePatternRegex(source, written, diagnostics, { after: '\\.?$', hint });
  return regex && { kind: 'HostRegex', ...plain(written), regex };
}

function pathPattern(source: SourceText, written: Fragment, diagnostics: Diagnostic[]): PathPattern | undefined {
  const { text, start, end } = written;
  if (text === '/') return { kind: 'PathPattern', text, regex: undefined, start, end };
  const regex = parsePathRegex(source, written, diagnostics);
  return regex && { kind: 'PathPattern', text, regex, start, end };
}
