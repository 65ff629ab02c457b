import { blocking, type HostLintRule } from '../rule.ts';
import { correction, withHost } from './correction.ts';

export const escapedHost: HostLintRule = {
  code: 'escaped-host',
  severity: 'warning',
  summary: 'A host is a glob and has no escapes, so with a backslash in it the pattern can never match.',
  example: blocking('.ads\\.example\\.com'),
  check(host, pattern, source) {
    if (!host.text.includes('\\')) return undefined;
    const unescaped = withHost(pattern, host.text.replace(/\\([._-])/g, '$1').replace(/\.{2,}/g, '.'));
    return {
      range: host,
      message: 'this can never match: a host is not a regex, so the backslash is part of the name',
      ...(correction(source, pattern, unescaped) ?? { hint: 'only the path, from the first "/" on, is a regex' }),
    };
  },
};
