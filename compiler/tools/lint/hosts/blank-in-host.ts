import { blocking, type HostLintRule } from '../rule.ts';
import { correction } from './correction.ts';

const HOSTS_FILE_LINE = /^(?:0\.0\.0\.0|127\.0\.0\.1)[ \t]+(\S+\.\S+)$/;

export const blankInHost: HostLintRule = {
  code: 'blank-in-host',
  severity: 'warning',
  summary: 'A whole line is one pattern, including any spaces, and a host with a space in it can never match.',
  example: blocking('ads.example.com track.example.com'),
  check(host, pattern, source) {
    if (!/[ \t]/.test(host.text)) return undefined;
    const name = HOSTS_FILE_LINE.exec(pattern.text)?.[1];
    const meant = name === undefined ? undefined : correction(source, pattern, name);
    return {
      range: host,
      message: 'this can never match: the whole line is one pattern, and no host has a blank in its name',
      ...(meant ?? { hint: 'give each pattern a line of its own, and start a comment with "#"' }),
    };
  },
};
