import type { NativeProgram } from './program.ts';
import { createRe2 } from './re2.ts';
import type { JobVariables } from './variables.ts';

/** Where a match starts, its text, and the text of each group, as `RegExp.exec` gives them. */
export interface RegexMatch {
  index: number;
  readonly 0: string;
  readonly [group: number]: string | undefined;
}

/** An engine with no guard of its own. It throws if it runs out of memory or time. */
export interface Matcher {
  /** The first match that starts at `from` or later. */
  find(subject: string, from: number, variables: JobVariables): RegexMatch | null;
}

export interface BacktrackingMatcher extends Matcher {
  /** The match that starts exactly at `at`. */
  matchAt(subject: string, at: number, variables: JobVariables): RegexMatch | null;
}

export const isBacktracking = (matcher: Matcher): matcher is BacktrackingMatcher => 'matchAt' in matcher;

export const flagsOf = (program: NativeProgram): string => (program.ignoreCase ? 'i' : '');

function execFrom(regex: RegExp, subject: string, from: number): RegexMatch | null {
  regex.lastIndex = from;
  return regex.exec(subject);
}

export class V8Matcher implements BacktrackingMatcher {
  private readonly program: NativeProgram;
  private searching: RegExp | undefined;
  private sticky: RegExp | undefined;

  constructor(program: NativeProgram) {
    this.program = program;
  }

  find(subject: string, from: number): RegexMatch | null {
    const { source, leadingRun } = this.program;
    this.searching ??= new RegExp(leadingRun ? `(?<!${leadingRun})${source}` : source, `${flagsOf(this.program)}g`);
    // The search may resume in the middle of a run, where the lookbehind would refuse to start.
    const resumed = leadingRun && from > 0 ? this.matchAt(subject, from) : null;
    return resumed ?? execFrom(this.searching, subject, from);
  }

  matchAt(subject: string, at: number): RegexMatch | null {
    this.sticky ??= new RegExp(this.program.source, `${flagsOf(this.program)}y`);
    return execFrom(this.sticky, subject, at);
  }
}

export function createRe2Matcher(program: NativeProgram): Matcher | undefined {
  // Subjects go in as strings: RE2 would read a Buffer's bytes above 127 as UTF-8.
  const regex = program.re2 ? createRe2(program.source, `${flagsOf(program)}g`) : undefined;
  return regex && { find: (subject, from) => execFrom(regex, subject, from) };
}
