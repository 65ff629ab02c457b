import { quote } from '../../../../grammar/source/diagnostic.ts';
import { blocking, type PatternLintRule } from '../rule.ts';

export const starLabel: PatternLintRule = {
  code: 'star-label',
  severity: 'info',
  summary: 'In a host, "*" never crosses a dot: "*.example.com" takes exactly one more label.',
  example: blocking('*.example.com'),
  check({ host }) {
    if (host?.kind !== 'HostGlob' || !/^\*\.[^*.]/.test(host.text)) return undefined;
    const domain = host.text.slice(2);
    return {
      range: host,
      message: `this matches ${quote(`a.${domain}`)}, but neither ${quote(domain)} nor ${quote(`a.b.${domain}`)}`,
      hint: `for the domain and all below it, write ${quote(`.${domain}`)}`,
    };
  },
};
