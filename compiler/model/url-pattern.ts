import type { TagPattern, UrlPattern } from '../../grammar/patterns/ast.ts';
import type { PcrePattern } from '../../grammar/pcre/ast.ts';
import { type Diagnostic, diagnose } from '../../grammar/source/diagnostic.ts';
import type { SourceText } from '../../grammar/source/source-text.ts';
import { parsePorts } from '../../runtime/decide/ports.ts';
import type { UrlPatternProgram } from '../../runtime/decide/url-matcher.ts';
import { type LoweredTest, lowerTest } from '../regex/lower-test.ts';
import { MODEL_CODES } from './codes.ts';
import type { TagRule, UrlRule } from './model.ts';

type Writable<Value> = { -readonly [Key in keyof Value]: Value[Key] };

export function compileUrlPattern(
  source: SourceText,
  node: UrlPattern,
  diagnostics: Diagnostic[],
): UrlPatternProgram | undefined {
  return compileUrlRule(source, node, diagnostics)?.program;
}

export function compileUrlRule(source: SourceText, node: UrlPattern, diagnostics: Diagnostic[]): UrlRule | undefined {
  const { host, ports } = node;
  const faultsBefore = diagnostics.length;
  const hostRegex = host?.kind === 'HostRegex' ? lower(source, host.regex, diagnostics) : undefined;
  const path = node.path?.regex && lower(source, node.path.regex, diagnostics);
  if (diagnostics.length > faultsBefore) return undefined;

  const program: Writable<UrlPatternProgram> = {};
  // A host of nothing but dots has no labels, and matches every host.
  if (host?.kind === 'HostGlob' && host.name !== '') program.host = [host.name, host.openStart, host.openEnd];
  if (hostRegex) program.hostRegex = hostRegex.program;
  if (ports) program.ports = parsePorts(ports.text);
  if (path) program.path = path.program;
  return { kind: 'url', node, program, hostLiterals: hostRegex?.literals, pathLiterals: path?.literals };
}

export function compileTagRule(source: SourceText, node: TagPattern, diagnostics: Diagnostic[]): TagRule | undefined {
  const lowered = lower(source, node.regex, diagnostics);
  return lowered && { kind: 'tag', node, ...lowered };
}

function lower(source: SourceText, regex: PcrePattern, diagnostics: Diagnostic[]): LoweredTest | undefined {
  const result = lowerTest(regex);
  if (!('fault' in result)) return result;
  diagnostics.push(diagnose(source, MODEL_CODES.unsupportedPattern, result.fault.range, result.fault.message));
  return undefined;
}
