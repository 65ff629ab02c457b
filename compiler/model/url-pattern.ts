import type { TagPattern, UrlPattern } from '../../grammar/patterns/ast.ts';
import { CompactPattern } from '../../grammar/patterns/compact-pattern.ts';
import type { PcrePattern } from '../../grammar/pcre/ast.ts';
import { type Diagnostic, diagnose } from '../../grammar/source/diagnostic.ts';
import type { SourceText } from '../../grammar/source/source-text.ts';
import { parsePorts } from '../../runtime/engine/patterns/ports.ts';
import type { UrlPatternProgram } from '../../runtime/engine/patterns/url-matcher.ts';
import type { RegexProgram, StringSearch } from '../../runtime/engine/regex/program.ts';
import { MODEL_CODES } from './codes.ts';
import type { Literals, TagRule, UrlRule } from './model.ts';
import { type LoweredTest, lowerTest } from './regex/lower-test.ts';
import { compactPathSearch } from './regex/plain-search.ts';

export function compileUrlPattern(
  source: SourceText,
  node: UrlPattern,
  diagnostics: Diagnostic[],
): UrlPatternProgram | undefined {
  return compileUrlRule(source, node, diagnostics)?.program;
}

export function compileUrlRule(source: SourceText, node: UrlPattern, diagnostics: Diagnostic[]): UrlRule | undefined {
  if (node instanceof CompactPattern) return new CompactUrlRule(node);
  const { host } = node;
  const faultsBefore = diagnostics.length;
  const hostRegex = host?.kind === 'HostRegex' ? lower(source, host.regex, diagnostics) : undefined;
  const path = node.path?.regex && lower(source, node.path.regex, diagnostics);
  if (diagnostics.length > faultsBefore) return undefined;

  return new CompiledUrlRule(node, hostRegex, path);
}

/** A list has a rule for each line, so a rule keeps only what its node does not hold already. */
class CompiledUrlRule implements UrlRule {
  constructor(
    readonly node: UrlPattern,
    private readonly hostRegex: LoweredTest | undefined,
    private readonly path: LoweredTest | undefined,
  ) {}

  get kind(): 'url' {
    return 'url';
  }

  get hostLiterals(): Literals | undefined {
    return this.hostRegex?.literals;
  }

  get pathLiterals(): Literals | undefined {
    return this.path?.literals;
  }

  get program(): UrlPatternProgram {
    return programOf(this.node, this.hostRegex?.program, this.path?.program);
  }
}

/** Emit reads a rule's path several times before it turns to the next. */
let latest: { readonly text: string; readonly search: StringSearch } | undefined;

/** Its path is a plain search, which cannot be refused and is quick to lower. So that is done only when it is needed. */
class CompactUrlRule implements UrlRule {
  constructor(readonly node: CompactPattern) {}

  get kind(): 'url' {
    return 'url';
  }

  get hostLiterals(): undefined {
    return undefined;
  }

  get pathLiterals(): Literals | undefined {
    return this.search?.[1].filter(Boolean).map((piece) => [piece]);
  }

  get program(): UrlPatternProgram {
    return programOf(this.node, undefined, this.search);
  }

  private get search(): StringSearch | undefined {
    const text = this.node.path?.text;
    if (text === undefined || text === '/') return undefined;
    if (latest?.text !== text) latest = { text, search: compactPathSearch(text) };
    return latest.search;
  }
}

function programOf({ host, ports }: UrlPattern, hostRegex?: RegexProgram, path?: RegexProgram): UrlPatternProgram {
  return {
    // A host of nothing but dots has no labels, and matches every host.
    host: host?.kind === 'HostGlob' && host.name !== '' ? [host.name, host.openStart, host.openEnd] : undefined,
    hostRegex,
    ports: ports && parsePorts(ports.text),
    path,
  };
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
