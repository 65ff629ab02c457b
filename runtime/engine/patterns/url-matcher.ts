import { lowerAscii } from '../../base/byte-string.ts';
import type { Target } from '../../message/target.ts';
import type { RegexProgram } from '../regex/program.ts';
import { createTester } from '../regex/tester.ts';
import { createHostMatcher, type HostProgram, hostName } from './host-matcher.ts';
import { hasPort, type Ports } from './ports.ts';

/** A compiled URL pattern. A part that is missing matches everything. */
export interface UrlPatternProgram {
  readonly host?: HostProgram;
  readonly hostRegex?: RegexProgram;
  readonly ports?: Ports;
  readonly path?: RegexProgram;
}

/** `name` is the target's `hostName`, for a caller that has it already. */
type UrlMatcher = (target: Target, name?: string) => boolean;

export function createUrlMatcher(program: UrlPatternProgram): UrlMatcher {
  const { ports } = program;
  const host = program.host && createHostMatcher(program.host);
  const hostRegex = program.hostRegex && createTester(program.hostRegex);
  const path = program.path && createTester(program.path);
  return (target, name) =>
    (ports === undefined || hasPort(ports, target.port)) &&
    (host === undefined || host(name ?? hostName(target.host))) &&
    (hostRegex === undefined || hostRegex(lowerAscii(target.host))) &&
    (path === undefined || path(target.path));
}
