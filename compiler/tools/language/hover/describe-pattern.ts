import type { HostGlob, TagKind, TagPattern, UrlPattern } from '../../../../grammar/patterns/ast.ts';
import type { SourceText } from '../../../../grammar/source/source-text.ts';
import { describeRegex } from './describe-regex.ts';
import { code } from './markdown.ts';

/** What a URL pattern matches, in plain words. */
export function describeUrlPattern({ host, ports, path }: UrlPattern, source: SourceText): string {
  const hosts =
    host?.kind === 'HostRegex'
      ? `any host that the regex ${code(host.text)} matches, up to the end of its name`
      : describeHost(host);
  const port = ports ? `, on port ${code(ports.text)}` : '';
  const paths = path?.regex ? `whose path ${describeRegex(path.regex, source)}` : 'with any path';
  return [
    `Matches URLs on ${hosts}${port}, ${paths}.`,
    host?.kind === 'HostGlob' &&
      /[*?[]/.test(host.name) &&
      'In the host, `*` is any text within one label, `?` is one character, and `[…]` is one of those listed.',
    path?.regex &&
      'The path includes the query, and letter case is ignored. The path of an https URL is only seen with HTTPS inspection.',
  ]
    .filter(Boolean)
    .join('\n\n');
}

function describeHost(host: HostGlob | undefined): string {
  if (!host?.name) return 'any host';
  const name = code(host.name);
  const labels = host.name.includes('.') ? 'labels' : 'label';
  if (host.openStart && host.openEnd) return `any host that has the ${labels} ${name} anywhere in its name`;
  if (host.openEnd) return `any host whose name starts with the ${labels} ${name}`;
  return host.openStart ? `${name} and all of its subdomains` : `the host ${name} only, not its subdomains`;
}

const TAG_SUBJECTS: Record<TagKind, string> = {
  TAG: 'requests that a tagger has given a tag that',
  'CLIENT-TAG': 'requests from a client that has switched on a tag that',
  'NO-REQUEST-TAG': 'requests that, after the client-header taggers, have no tag that',
  'NO-RESPONSE-TAG': 'requests that, after the server-header taggers, have no tag that',
};

export function describeTagPattern({ tagKind, regex }: TagPattern, source: SourceText): string {
  return `Matches ${TAG_SUBJECTS[tagKind]} ${describeRegex(regex, source)}.`;
}
