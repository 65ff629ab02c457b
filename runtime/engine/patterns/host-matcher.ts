import { lowerAscii } from '../../base/byte-string.ts';
import { isNormal, type Target } from '../../message/target.ts';
import { type GlobToken, hasWildcard, matchesGlob, tokenizeGlob } from './label-glob.ts';

/** Labels in lower case joined by dots, and whether more labels may come before and after them. */
export type HostProgram = readonly [name: string, openStart: boolean, openEnd: boolean];

const DOT = 0x2e;
const NEEDS_NORMALIZING = /[A-Z]|\.\.|^\.|\.$/;

/** A host as patterns see it: in lower case, and without empty labels. */
export function hostName(host: string): string {
  return NEEDS_NORMALIZING.test(host) ? lowerAscii(host).split('.').filter(Boolean).join('.') : host;
}

export const hostNameOf = (target: Target): string => (isNormal(target) ? target.host : hostName(target.host));

/** Whether `host` is `domain` or lies below it. */
export function isWithin(host: string, domain: string): boolean {
  const extra = host.length - domain.length;
  return extra === 0 ? host === domain : extra > 0 && host.charCodeAt(extra - 1) === DOT && host.endsWith(domain);
}

/** The matcher takes a `hostName`. */
export function createHostMatcher([name, openStart, openEnd]: HostProgram): (host: string) => boolean {
  if (!hasWildcard(name) && !openEnd) return openStart ? (host) => isWithin(host, name) : (host) => host === name;
  const labels = name.split('.').map(tokenizeGlob);
  return (host) => {
    let from = 0;
    do {
      if (labelsMatchAt(labels, host, from, openEnd)) return true;
      from = host.indexOf('.', from) + 1;
    } while (openStart && from > 0);
    return false;
  };
}

function labelsMatchAt(labels: readonly GlobToken[][], host: string, start: number, openEnd: boolean): boolean {
  let from = start;
  for (const label of labels) {
    if (from >= host.length) return false;
    const dot = host.indexOf('.', from);
    const to = dot < 0 ? host.length : dot;
    if (!matchesGlob(label, host, from, to)) return false;
    from = to + 1;
  }
  return openEnd || from > host.length;
}
