import { blocking, type HostLintRule } from '../rule.ts';
import { correction } from './correction.ts';

const ADBLOCK_MARKS = /^(?:\||@@|!)|.\^|\$[~a-z]|^\[Adblock/;
const WHOLE_HOST_RULE = /^(\|\|)?([\w.-]+)\^$/;

export const adblockSyntax: HostLintRule = {
  code: 'adblock-syntax',
  severity: 'warning',
  summary: 'A line of an Adblock list stands in an actions file, where it can never match.',
  example: blocking('||ads.example.com^'),
  check(host, pattern, source) {
    if (!ADBLOCK_MARKS.test(host.text.replace(/\[\^/g, ''))) return undefined;
    const [, withSubdomains, name] = WHOLE_HOST_RULE.exec(pattern.text) ?? [];
    const meant = name ? correction(source, pattern, withSubdomains ? `.${name}` : name) : undefined;
    return {
      range: host,
      message: 'this can never match: it is Adblock syntax, and is read here as the name of a host',
      ...(meant ?? { hint: 'keep such rules in a list of their own, and name it with "blocklist FILE" in the config' }),
    };
  },
};
