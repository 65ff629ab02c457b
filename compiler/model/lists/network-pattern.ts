import type { NetworkRule } from '../../../grammar/lists/ast.ts';
import { asciiHostName } from '../../../grammar/lists/host-names.ts';
import { FILE_NAME } from '../../../grammar/lists/line-dialect.ts';
import type { PcrePattern } from '../../../grammar/pcre/ast.ts';
import { lowerAscii } from '../../../runtime/base/byte-string.ts';
import { encodeNonAscii } from '../../../runtime/engine/lists/url-glob.ts';
import type { ListRule } from '../model.ts';
import { lowerTest } from '../regex/lower-test.ts';
import { type Conditions, neverMatches, type Skipped } from './draft.ts';

/** Whom a list is written for. In a list of `names`, only a pattern that makes no sense for a URL is taken for a host's. */
export type Audience = 'browser' | 'dns' | 'names';

/** What a pattern gives besides the conditions that it sets. */
export interface PatternHost extends Pick<ListRule, 'domain' | 'subdomains' | 'regexLiterals'> {
  /** The pattern is a bare word or a file name, and was read as a host name. */
  readonly doubtful?: boolean;
}

const ANY_HOST: PatternHost = { domain: undefined, subdomains: true };
/** `||host`, where what follows shows that the host ends there. */
const WHOLE_HOST = /^\|\|([^/^:*|?]+)(?=[/^:]|\|$)/;
const BARE_NAME = /^(?![_-])(?:[\w\x80-\xff-]+\.)*[a-z\d\x80-\xff-]*[a-z\d\x80-\xff]\^?$/i;
const HOST_PATTERN = /^(?:\|\|?|:\/\/)?[\w.*\x80-\xff-]+\^?\|?$/;
/** EasyList has this slip, which can only mean the host. */
const ANCHORED_ADDRESS = /^\|\d+(?:\.\d+){3}\^$/;
const MISTAKES: readonly (readonly [RegExp, string])[] = [
  [/^\|\|(?:\||[^/^:*|?]*(?:\.\.|[^\w.\x80-\xff/^:*|?[\]-]))/, 'what follows "||" is not a host name'],
  [/^\|\|[a-z]+:\//i, 'a host must follow "||", not a scheme'],
  [/^@\|/, 'an exception starts with "@@"'],
  [/^\|?hxxps?:/i, 'the URL is defanged: write "http"'],
  [/^["'].*["'],?$/, 'a pattern takes no quotes'],
];
const SCHEMES = ['http://', 'https://', 'ws://', 'wss://'];
const NOT_PROXIED: Skipped = { skipped: 'for URLs that no proxy sees', inert: true };

export function readPattern(
  { pattern, regex }: NetworkRule,
  audience: Audience,
  conditions: Conditions,
): PatternHost | Skipped {
  if (regex) return readRegex(regex, audience, conditions);
  const { text } = pattern;
  if (text[0] !== '|' && BARE_NAME.test(text)) {
    const name = bareName(text, conditions);
    if (name) return name;
  }
  const isAnchored = /^\|[^|]|[\^.]\|$/.test(text);
  const isForHosts = audience === 'dns' || (audience === 'names' && isAnchored) || ANCHORED_ADDRESS.test(text);
  if (isForHosts && HOST_PATTERN.test(text)) {
    return readHostPattern(lowerAscii(text), conditions);
  }
  return readUrlPattern(conditions.matchCase ? text : lowerAscii(text), conditions);
}

/** As in uBlock Origin, `ads.example` is `||ads.example^`. So is `banner.gif`, unless `domain=` ties it to some pages. */
function bareName(text: string, { pages, notPages, hosts }: Conditions): PatternHost | undefined {
  const written = text.replace(/\^$/, '');
  const doubtful = !written.includes('.') || FILE_NAME.test(written);
  if (doubtful && (written !== text || pages || notPages || hosts || /[\x80-\xff]/.test(text))) return undefined;
  const domain = asciiHostName(written);
  return domain === undefined ? undefined : { domain, subdomains: true, doubtful };
}

function readHostPattern(text: string, conditions: Conditions): PatternHost {
  const glob = text.replace(/^:\/\//, '|').replace(/\.?(?:\^\|?|\|)$/, '|');
  const whole = /^(\|\|?)([^*|]+)\|$/.exec(glob);
  const domain = whole ? asciiHostName(whole[2]) : undefined;
  if (domain !== undefined) return { domain, subdomains: whole?.[1] === '||' };
  return readGlob(withAsciiLabels(glob), 'host', conditions);
}

function readUrlPattern(text: string, conditions: Conditions): PatternHost | Skipped {
  if (text.includes('#')) return NOT_PROXIED;
  const mistake = MISTAKES.find(([sign]) => sign.test(text));
  if (mistake) return neverMatches(mistake[1]);
  const host = WHOLE_HOST.exec(text);
  const domain = host ? asciiHostName(host[1]) : undefined;
  if (host && domain !== undefined) {
    const rest = text.slice(host[0].length).replace(/^:(?:80|443)(?=[/^])/, '');
    if (rest !== '^' && rest !== '|') conditions.glob = `||${domain}${encoded(rest, conditions)}`;
    return { domain, subdomains: true };
  }
  const start = /^\|([^|*^]+)/.exec(text)?.[1];
  const impossible = start === undefined ? undefined : impossibleStart(start);
  if (impossible) return impossible;
  if (/^\**$/.test(text)) return ANY_HOST;
  // The host is sent in punycode, and the rest percent-encoded. After `||` a leading dot stands for any subdomain.
  const glob = text.replace(/^(?:\|\||\|?[\w*]*:\/\/)[^/^|]*/, withAsciiLabels).replace(/^\|\|\./, '||*.');
  conditions.glob = encoded(glob, conditions);
  return ANY_HOST;
}

/** For the glob of a `PatternRule`, too. */
export function readGlob(glob: string, subject: Conditions['subject'], conditions: Conditions): PatternHost {
  conditions.glob = encoded(lowerAscii(glob), conditions);
  if (subject) conditions.subject = subject;
  return ANY_HOST;
}

const encoded = (text: string, { matchCase }: Conditions): string =>
  matchCase ? encodeNonAscii(text) : encodeNonAscii(text).toLowerCase();

const withAsciiLabels = (text: string): string =>
  text.replace(/[\w\x80-\xff-]+/g, (label) => (/[\x80-\xff]/.test(label) && asciiHostName(label)) || label);

/** For the text with which a pattern says that the URL starts. */
function impossibleStart(start: string): Skipped | undefined {
  const text = start.toLowerCase();
  if (SCHEMES.some((scheme) => scheme.startsWith(text) || text.startsWith(scheme))) return undefined;
  if (/^[a-z-]+:/.test(text)) return NOT_PROXIED;
  return neverMatches(
    'a URL starts with its scheme, and only in a list for DNS blockers does an anchor apply to the host',
  );
}

function readRegex(regex: PcrePattern, audience: Audience, conditions: Conditions): PatternHost | Skipped {
  const source = regex.text;
  const namesPath = /\/|^\^\(?(?:\?:)?(?:http|ws)/.test(source.replace(/\[[^\]]*\]/g, ''));
  const isForHosts = !namesPath && (audience === 'dns' || (audience === 'names' && /^\^|\$$/.test(source)));
  const start = regex.branches.length === 1 ? /^\^([\w:-]+)(?![?*{])/.exec(source)?.[1] : undefined;
  const impossible = isForHosts || start === undefined ? undefined : impossibleStart(start);
  return impossible ?? readRegexFor(regex, isForHosts ? 'host' : undefined, conditions);
}

/** For the regex of a `PatternRule`, too. */
export function readRegexFor(
  regex: PcrePattern,
  subject: Conditions['subject'],
  conditions: Conditions,
): PatternHost | Skipped {
  if (regex.branches.length === 1 && /[\x80-\xff]/.test(regex.text.replace(/\[[^\]]*\]|\(.*\)/g, ''))) {
    return neverMatches('a URL holds only ASCII: write a host in punycode, and the rest percent-encoded');
  }
  const lowered = lowerTest(regex);
  if ('fault' in lowered) return { skipped: 'unsupported regex' };
  conditions.regex = lowered.program;
  if (subject) conditions.subject = subject;
  return { ...ANY_HOST, regexLiterals: lowered.literals };
}
