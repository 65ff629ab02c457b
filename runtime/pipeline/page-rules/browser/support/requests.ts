import { negatableMatcher } from './patterns.ts';

export type RequestDetails = Record<string, unknown> & { url: string };

const { stringify } = JSON;

/** Tests conditions such as `/ads/ method:POST`. One on a property that the request lacks is skipped. */
export function requestMatcher(conditions: string): (details: RequestDetails) => boolean {
  const tests = conditions.split(/\s+/).map((condition) => {
    const [, name = 'url', pattern] = /^(?:(\w+):(?!\/\/))?(.*)$/.exec(condition) ?? [];
    return [name, negatableMatcher(pattern === '*' ? '' : pattern)] as const;
  });
  return (details) =>
    tests.every(([name, test]) => {
      const value = details[name];
      return value === undefined || test(typeof value === 'string' ? value : `${stringify(value)}`);
    });
}

/** What the arguments of `fetch` say. */
export function fetchDetails([resource, init]: unknown[]): RequestDetails {
  const details: RequestDetails = { url: `${resource}`, method: 'GET' };
  for (const source of [resource instanceof Request ? resource : {}, init ?? {}] as Record<string, unknown>[]) {
    for (const name in source) if (source[name] !== undefined) details[name] = source[name];
  }
  return details;
}
