import { isIPv6 } from 'node:net';
import type { ListFormat } from './ast.ts';
import { asciiHostName, isAddress } from './host-names.ts';
import { ADDRESS_RANGE } from './url-lines.ts';

/**
 * What a line looks like by itself. Besides the formats there are addresses and their ranges, and shapes that mean one
 * thing in Adblock syntax and another among names: `ads.*` or `=a.example`, `a.example/path`, and `https://a.example/*`.
 */
export type LineDialect = ListFormat | 'address' | 'wildcard' | 'host-and-path' | 'url-pattern' | 'unknown';

export const FILE_NAME =
  /\.(?:js|gif|png|jpe?g|webp|svg|ico|css|php|aspx?|html?|json|swf|cgi|jsp|xml|txt|exe|mp[34])$/i;

const NAME = /^(?:\*?\.)?[\w\x80-\xff-]+(?:\.[\w\x80-\xff-]+)*\.?$/;
const USUAL_OPTIONS =
  /\$~?(?:[13]p|(?:first|third)-party|all|doc(?:ument)?|(?:sub)?(?:document|frame)|script|image|media|css|stylesheet|xhr|xmlhttprequest|popup|important|badfilter|match-case|domain|from|to|removeparam|redirect)(?:[,=]|$)/;
const RULE_SET_TYPE =
  /^(?:(?:DOMAIN|HOST)(?:-[A-Z]+)?|IP6?-[A-Z6]+|URL-REGEX|USER-AGENT|PROCESS-[A-Z]+|GEO[A-Z]+|(?:DE?ST|SRC)-[A-Z-]+|AND|OR|NOT|RULE-SET|FINAL|MATCH)\s*,/i;

/** In order: the first that matches decides. */
const SIGNS: readonly (readonly [RegExp, LineDialect])[] = [
  [
    /^(?:address|server|local)(?:\s*=\s*|\s+)"?\/\S*\/\S*$|^(?:ipset|nftset|bogus-nxdomain|conf-file|host-record)=/,
    'dnsmasq',
  ],
  [/^(?:server:\s*)?local-(?:zone|data):|^server:$/, 'unbound'],
  [RULE_SET_TYPE, 'rule-set'],
  [/^-\s+(?:['"]|[\w+*.-]+[.,:])|^\+\.[\w*]|^payload:$|^(?:full|domain|keyword|regexp):[^/]/, 'rule-set'],
  [/^\$(?:TTL|ORIGIN)\s|^[\w*.@-]+(?:\s+(?:\d+|IN))*\s+(?:CNAME|A|AAAA|NS|SOA)\s+\S*[.:]/i, 'rpz'],
  [ADDRESS_RANGE, 'address'],
  [/^(?:@\d*\s*)?\*:\/\/(?:\*|(?:\*\.)?[^/*^$]+)(?:\/[^$^]*)?$|^@\d*\s*(?:https?:\/)?\//, 'match-patterns'],
  [/^https?:\/\/(?:\*\.)?[^/*^$]+\/[^\s$^]*\*$/, 'url-pattern'],
  [/^[^\s#]*#@?[$?%]{0,2}#[^\s#]|^###[^\s#]/, 'adblock'],
  [USUAL_OPTIONS, 'adblock'],
  [/^https?:\/\/[^\s/*^]+(?:\/[^*]*)?(?<![|^])$/i, 'urls'],
  [/^[^/\s]*(?:\\\.|;querytype=)[^/\s]*$|^[\^(][^/\s=]*[[(+?|$][^/\s=]*$|^[^/\s=]+\$$/, 'regexes'],
  [/^[a-z\d][\w-]*(?:\.[\w-]+)+(?::\d+)?\/[^\s*^]*(?<!\|)$/i, 'host-and-path'],
  [/^=[\w-]+(?:\.[\w-]+)+$|^[\w.-]*[*[][\w.*?[\]-]*$/, 'wildcard'],
  [/^[{<]|[\0-\x08]/, 'unknown'],
  [/^[^\s/^$*&?=]*[/^$*&?=|]\S*$/, 'adblock'],
];

const LONGEST_EXAMINED = 2000;

/** `line` is without its comment. */
export function dialectOf(line: string): LineDialect {
  if (line[0] === '|' || line.startsWith('@@')) return 'adblock';
  const text = line.slice(0, LONGEST_EXAMINED);
  const blank = text.search(/[ \t]/);
  if (blank < 0 && NAME.test(text) && !(text.includes('-') && ADDRESS_RANGE.test(text))) return 'domains';
  if (blank > 0 && isAddress(text.slice(0, blank)) && !ADDRESS_RANGE.test(text)) return 'hosts';
  if (text.includes('::') && isIPv6(text)) return 'address';
  for (const [sign, dialect] of SIGNS) if (sign.test(text)) return dialect;
  return isIPv6(text) ? 'address' : 'unknown';
}

/** What a line with only the characters of a name suggests about its file. */
export function evidenceOfName(text: string): 'domains' | 'adblock' | 'unknown' {
  if (FILE_NAME.test(text) || /^[_-].*[._-]$|[_-]$/.test(text)) return 'adblock';
  return text.includes('.') && asciiHostName(text.replace(/^\*?\./, '')) ? 'domains' : 'unknown';
}
