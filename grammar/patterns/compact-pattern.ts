import type { PcrePattern } from '../pcre/ast.ts';
import type { Fragment } from '../source/logical-lines.ts';
import type { SourceText } from '../source/source-text.ts';
import type { HostGlob, PathPattern, UrlPattern } from './ast.ts';
import { plainPathRegex } from './pattern-regex.ts';
import { plainHost, plainHostLength } from './url-pattern.ts';

/** Literals with `.*` between them, perhaps after `/(.*\/)?`. */
const SEARCH_PATH = /\/(?:(?:\(\.\*\/\)\?)?(?:(?:\.\*)?(?:[^\\^$.[|()?*+{]|\\[^\w$]))+)?$/y;

/** The node for a line that is a plain host, a path that is a plain search, or both. Such a line has no syntax error. */
export function compactPattern(source: SourceText, line: Fragment): CompactPattern | undefined {
  const hostLength = plainHostLength(line);
  if (hostLength === undefined) return undefined;
  SEARCH_PATH.lastIndex = hostLength;
  if (hostLength < line.text.length && !SEARCH_PATH.test(line.text)) return undefined;
  return new CompactPattern(source.text, line.start, line.start + hostLength, line.end);
}

/**
 * Holds only offsets, and makes its parts anew whenever they are read. The tree of a million patterns then takes a tenth
 * of the memory. Unlike the nodes of the public parsers, it cannot be copied with a spread or written as JSON.
 */
export class CompactPattern implements UrlPattern {
  constructor(
    private readonly fileText: string,
    readonly start: number,
    private readonly pathStart: number,
    readonly end: number,
  ) {}

  get kind(): 'UrlPattern' {
    return 'UrlPattern';
  }

  get text(): string {
    return this.fileText.slice(this.start, this.end);
  }

  get host(): HostGlob | undefined {
    const { start, pathStart } = this;
    return pathStart > start ? plainHost(this.fileText.slice(start, pathStart), start) : undefined;
  }

  get path(): PathPattern | undefined {
    const { pathStart, end } = this;
    return pathStart < end ? new CompactPath(this.fileText.slice(pathStart, end), pathStart, end) : undefined;
  }
}

class CompactPath implements PathPattern {
  constructor(
    readonly text: string,
    readonly start: number,
    readonly end: number,
  ) {}

  get kind(): 'PathPattern' {
    return 'PathPattern';
  }

  get regex(): PcrePattern | undefined {
    return this.text === '/' ? undefined : plainPathRegex(this.text, this.start);
  }
}
