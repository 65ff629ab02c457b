import { blocking, type PatternLintRule } from '../rule.ts';

export const doubleSlash: PatternLintRule = {
  code: 'double-slash',
  severity: 'info',
  summary: 'A pattern that starts with two slashes is a path that starts with two slashes, not a host or a comment.',
  example: blocking('//ads.example.com/'),
  check({ host, path }) {
    if (host || !path || !/^\/\/(?![*?+{])/.test(path.text)) return undefined;
    return {
      range: path,
      message: 'this matches only a path that itself begins with "//"',
      hint: 'a host has no slash before it, and a path has one',
    };
  },
};
