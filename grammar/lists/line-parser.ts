import { AdblockParser } from './adblock-parser.ts';
import type { ListFormat } from './ast.ts';
import { parseDnsmasqLine, parseUnboundLine, RpzParser } from './dns-server-lines.ts';
import { dialectOf, FILE_NAME, type LineDialect } from './line-dialect.ts';
import { hostRule, type ParseLine, wildcardRule } from './line-nodes.ts';
import { NameLineParser } from './name-line-parser.ts';
import { parseRuleSetLine } from './rule-set-lines.ts';
import { parseAddressLine, parseHostRegexLine, parseMatchPatternLine, parseUrlLine } from './url-lines.ts';

let adblockParser: AdblockParser | undefined;
let nameLineParser: NameLineParser | undefined;

const parseAdblockLine: ParseLine = (line, report) => {
  adblockParser ??= new AdblockParser();
  return adblockParser.parse(line, report);
};

const parseNameLine: ParseLine = (line, report) => {
  nameLineParser ??= new NameLineParser();
  return nameLineParser.parse(line, report);
};

/** The notation of dnscrypt-proxy: `=a.example` is that name alone, and `ads.*` a pattern for whole names. */
const parseWildcardLine: ParseLine = (line, report) =>
  line.text.startsWith('=')
    ? hostRule(line, 'block', 'exact', [line.text.slice(1)], report)
    : wildcardRule(line, line.text, false, report);

/** The parser for the lines of one file. Lists mix dialects, so each line goes to the parser of its own. */
export function createLineParser(format: ListFormat): ParseLine {
  const rpz = new RpzParser();
  const parsers: Record<LineDialect, ParseLine> = {
    hosts: parseNameLine,
    domains: parseNameLine,
    adblock: parseAdblockLine,
    urls: parseUrlLine,
    regexes: parseHostRegexLine,
    'match-patterns': parseMatchPatternLine,
    dnsmasq: parseDnsmasqLine,
    unbound: parseUnboundLine,
    rpz: (line, report) => rpz.parse(line, report),
    'rule-set': parseRuleSetLine,
    address: parseAddressLine,
    wildcard: parseWildcardLine,
    'host-and-path': parseUrlLine,
    'url-pattern': parseMatchPatternLine,
    unknown: parseNameLine,
  };
  return (line, report) => {
    if (line.text[0] === '|') return parseAdblockLine(line, report);
    return parsers[rpz.inParentheses ? 'rpz' : dialectIn(format, line.text)](line, report);
  };
}

/** The file's format settles what the line's own shape leaves open. */
function dialectIn(format: ListFormat, text: string): LineDialect {
  const dialect = dialectOf(text);
  if (dialect === 'hosts' || dialect === format) return dialect;
  switch (format) {
    case 'adblock':
      if (dialect === 'wildcard' && text[0] === '=' && !FILE_NAME.test(text)) return dialect;
      return /^(?:domains|urls|wildcard|host-and-path|url-pattern|unknown)$/.test(dialect) ? 'adblock' : dialect;
    case 'regexes':
      if (dialect === 'domains') return text.includes('.') ? dialect : 'regexes';
      return dialect === 'wildcard' || /^(?!\|\||@@)[^\s/#]+$/.test(text) ? 'regexes' : dialect;
    case 'match-patterns':
      return /^(?:u(?:rl)?\/|t(?:itle)?\/|\/|@(?!@)|\*:|https?:)/.test(text) || dialect === 'unknown'
        ? format
        : dialect;
    case 'rule-set':
      if (dialect === 'domains' || dialect === 'wildcard') return format;
      break;
    case 'rpz':
      if (text[0] === '$') return format;
      break;
    case 'dnsmasq':
    case 'unbound':
      if (/^(?:domains|adblock)$/.test(dialect) && /^[a-z][a-z\d-]*(?:[=:]|$)/.test(text)) return format;
      break;
    default:
      if (FILE_NAME.test(text) && (dialect === 'wildcard' || /^[._-]/.test(text))) return 'adblock';
      if (dialect === 'adblock' && /^\^[^^/=]+$/.test(text)) return 'regexes';
      if (format === 'urls' && /^https?:/i.test(text) && dialect === 'unknown') return format;
  }
  return dialect === 'unknown' && format !== 'urls' ? format : dialect;
}
