// Plain URLs, match patterns, addresses and Pi-hole's regexes.
import { isIPv6 } from 'node:net';
import { quote } from '../source/diagnostic.ts';
import { asciiHostName } from './host-names.ts';
import { badLineBecause, hostRule, type ParseLine, patternRule, regexRule, unsupported } from './line-nodes.ts';

const IPV4 = String.raw`\d{1,3}(?:\.\d{1,3}){3}`;
export const ADDRESS_RANGE = new RegExp(
  String.raw`^(?:${IPV4}(?:/\d{1,2}|/255(?:\.\d{1,3}){3}|\s*-\s*${IPV4})|[\da-f]*:[\da-f]*:[\da-f:.]*/\d{1,3})$`,
  'i',
);

/** An address or a range of them. A range is meant for a firewall, which sees the addresses that names resolve to. */
export const parseAddressLine: ParseLine = (line, report) => {
  const single = line.text.replace(line.text.includes(':') ? /\/128$/ : /\/32$/, '');
  if (ADDRESS_RANGE.test(single)) return unsupported(line, 'address range');
  if (!isIPv6(single)) return hostRule(line, 'block', 'exact', [single], report);
  const host = literalHost(`[${single}]`);
  if (host === undefined || host === '::' || host === '::1')
    return badLineBecause('no name follows the address', line, report);
  return patternRule(line, { subject: 'url', host });
};

/** The host of a URL, as requests carry it. An IPv6 address loses its brackets. */
function literalHost(written: string): string | undefined {
  if (!written.startsWith('[')) return asciiHostName(written);
  return URL.canParse(`http://${written}`) ? new URL(`http://${written}`).hostname.slice(1, -1) : undefined;
}

/** Text as an Adblock pattern. A `^` matches itself among other separators, and so can stand in for `|`. */
const literalGlob = (text: string): string => text.replaceAll('|', '^').replace(/[ "<>]/g, encodeURIComponent);

/** Blocks the URLs that start with this one. Without a scheme it covers both, and the host's subdomains. */
export const parseUrlLine: ParseLine = (line, report) => {
  const found = /^(?:(https?):\/\/)?(?:[^/?#@]*@)?(\[[^\]]*\]|[^/?#:]+)(?::(\d+))?([/?][^#]*)?(?:#.*)?$/i.exec(
    line.text,
  );
  const host = found ? literalHost(found[2]) : undefined;
  if (!found || host === undefined) return badLineBecause(`${quote(line.text)} is not a URL`, line, report);
  const scheme = found[1]?.toLowerCase();
  const isDefaultPort = found[3] === undefined || found[3] === (scheme === 'https' ? '443' : '80');
  const authority = `${host.includes(':') ? `[${host}]` : host}${isDefaultPort ? '' : `:${found[3]}`}`;
  const path = literalGlob((found[4] ?? '').replace(/^\/?/, '/'));
  if (scheme) return patternRule(line, { subject: 'url', glob: `|${scheme}://${authority}${path}` });
  return patternRule(line, { subject: 'url', host: `.${host}`, glob: `||${authority}${path}` });
};

/** A browser extension's match pattern, or a regex for URLs. In uBlacklist's lists `@` makes an exception. */
export const parseMatchPatternLine: ParseLine = (line, report) => {
  if (/^@\d/.test(line.text)) return unsupported(line, 'highlighting rule');
  const exception = line.text.startsWith('@');
  const text = line.text.slice(exception ? 1 : 0).trimStart();
  const regex = /^(?:u(?:rl)?)?\/(.+)\/([isu]*)$/.exec(text);
  if (regex) return regexRule(line, regex[1], { subject: 'url', exception }, report, regex[2].includes('i'));
  if (/^t(?:itle)?\/|^\S+\s+@?if\b|^(?:title|url|host|path|scheme)\s*[*^$]?=/.test(text)) {
    return unsupported(line, 'rule for search results', exception);
  }

  const found = /^(\*|https?):\/\/(?:\*|(\*\.)?([^/*\s]+))(\/\S*)?$/.exec(text);
  const name = found?.[3] === undefined ? undefined : literalHost(found[3]);
  if (!found || (found[3] !== undefined && name === undefined)) {
    return badLineBecause('expected a match pattern, such as *://*.ads.example/*', line, report);
  }
  const path = found[4] ?? '/*';
  if (name === undefined && path === '/*') return badLineBecause('the pattern would match every request', line, report);
  const scheme = found[1] === 'http' || found[1] === 'https' ? found[1] : undefined;
  const host = found[2] ? `.${name}` : name;
  const glob = path === '/*' ? undefined : `|${literalGlob(path)}|`;
  return patternRule(line, { subject: 'path', exception, scheme, host, glob });
};

/** A regex for host names, without slashes. Pi-hole's options follow a semicolon. */
export const parseHostRegexLine: ParseLine = (line, report) => {
  const option = /;(querytype|invert|reply)\b/.exec(line.text)?.[1];
  return option ? unsupported(line, `Pi-hole ${option}`) : regexRule(line, line.text, { subject: 'host' }, report);
};
