import { quote } from '../../../../grammar/source/diagnostic.ts';
import { blocking, type HostLintRule } from '../rule.ts';

export const queryAsHost: HostLintRule = {
  code: 'query-as-host',
  severity: 'warning',
  summary: 'Everything before the first slash is the host, so part of a query there can never match.',
  example: blocking('&promo_slot='),
  check(host, pattern) {
    if (!/[&=;]/.test(host.text)) return undefined;
    const piece = pattern.text.replace(/^\.|\.$/g, '').replace(/[$()+.?[\\\]^{|}]/g, '\\$&');
    return {
      range: host,
      message: 'this can never match: it looks like part of a query, but is read as the name of a host',
      hint: `to find it in the path or query of any site, write ${quote(`/.*${piece.replace(/\\\.\*|\*/g, '.*')}`)}`,
    };
  },
};
