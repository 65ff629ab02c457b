import type { UrlPattern } from '../../../../grammar/patterns/ast.ts';
import { parsePattern } from '../../../../grammar/patterns/pattern.ts';
import { type DiagnosticExtras, quote } from '../../../../grammar/source/diagnostic.ts';
import { SourceText } from '../../../../grammar/source/source-text.ts';
import { isImpossibleHost } from './impossible-host.ts';

/**
 * Offers `text` in place of a pattern that never matches, if that is safe: it must be able to match, and must name a host, so that a
 * fix never turns a rule for nothing into a rule for everything.
 */
export function correction(source: SourceText, pattern: UrlPattern, text: string): DiagnosticExtras | undefined {
  const { start, end } = pattern;
  const meant = parsePattern(new SourceText(''), { text, start: 0, end: 0 }, []);
  const host = meant?.kind === 'UrlPattern' ? meant.host : undefined;
  if (host?.kind !== 'HostGlob' || isImpossibleHost(host) || !/[a-z0-9]/.test(host.name) || host.name.endsWith('-'))
    return undefined;
  const written = text.replaceAll('#', '\\#');
  const hint = `write ${quote(written)}`;
  // A continued line may hold comments, and what follows a "#" may have been meant as part of the pattern.
  const isWhole = !/[\n\r\0]/.test(source.slice(pattern)) && source.text[end] !== '#' && !text.endsWith('\\');
  return isWhole ? { hint, fix: { start, end, text: written } } : { hint };
}

/** The pattern with another host. */
export function withHost({ ports, path }: UrlPattern, host: string): string {
  return host + (ports ? `:${ports.text}` : '') + (path?.text ?? '');
}
