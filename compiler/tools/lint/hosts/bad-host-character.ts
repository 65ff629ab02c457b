import { quote } from '../../../../grammar/source/diagnostic.ts';
import { blocking, type HostLintRule } from '../rule.ts';
import { firstImpossibleToken } from './impossible-host.ts';

export const badHostCharacter: HostLintRule = {
  code: 'bad-host-character',
  severity: 'warning',
  summary: 'A host pattern requires a character that no host name can contain, so the pattern can never match.',
  example: blocking('(ads|track).example.com'),
  check(host) {
    const token = firstImpossibleToken(host.name);
    const needed = typeof token === 'number' ? quote(String.fromCharCode(token)) : 'any member of this class';
    return {
      range: host,
      message: `this can never match: no host has ${needed} in its name`,
      hint: /[()|^$+{]/.test(host.text)
        ? 'a host knows only the wildcards "*", "?" and "[a-z]"; for a regex, start the line with "PCRE-HOST-PATTERN:"'
        : 'all that comes before the first "/" is the host; a pattern for a path starts with "/"',
    };
  },
};
