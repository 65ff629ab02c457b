import { domainToASCII } from 'node:url';
import { displayText } from '../../../../grammar/source/display-text.ts';
import { hasWildcard } from '../../../../runtime/engine/patterns/label-glob.ts';
import { blocking, type HostLintRule } from '../rule.ts';
import { correction, withHost } from './correction.ts';

const NOT_ASCII = /[^\0-\x7f]/;

export const unicodeHost: HostLintRule = {
  code: 'unicode-host',
  severity: 'warning',
  summary: 'Clients send international names as punycode, so a host written in Unicode can never match.',
  example: blocking('.bücher.example'),
  check(host, pattern, source) {
    if (!NOT_ASCII.test(host.text)) return undefined;
    const labels = displayText(host.text).split('.').map(toPunycode);
    const meant = labels.includes(undefined) ? undefined : withHost(pattern, labels.join('.'));
    return {
      range: host,
      message: 'this can never match: clients send the name of a host in ASCII, as punycode',
      ...(meant === undefined ? undefined : correction(source, pattern, meant)),
    };
  },
};

/** Punycode reorders characters, so a label with a wildcard has no such form. */
function toPunycode(label: string): string | undefined {
  if (!NOT_ASCII.test(label)) return label;
  return hasWildcard(label) ? undefined : domainToASCII(label) || undefined;
}
