import { domainToASCII } from 'node:url';
import { parsePcre } from '../../pcre/parse-pcre.ts';
import { quote } from '../../source/diagnostic.ts';
import { displayText } from '../../source/display-text.ts';
import { type Fragment, sliceFragment, trimFragment } from '../../source/logical-lines.ts';
import { isAsciiName } from '../host-names.ts';
import type { PageHost } from './ast.ts';
import { PageRuleSyntaxError } from './syntax-error.ts';

/** A regex may hold commas. A name never holds what only a network rule does. */
const HOST = /( *~?\/[^#]+?\/(?:>>)? *|[^,/|@"!$#]*)(,|$)/y;

/** The hosts before a `##`, or `undefined` if the text is no list of hosts. */
export function splitHosts(prefix: Fragment): Fragment[] | undefined {
  const hosts: Fragment[] = [];
  HOST.lastIndex = 0;
  for (let found = HOST.exec(prefix.text); found; found = HOST.exec(prefix.text)) {
    const host = trimFragment(sliceFragment(prefix, found.index, found.index + found[1].length));
    if (host.text !== '') hosts.push(host);
    if (found[2] === '') return hosts;
  }
  return undefined;
}

export function parseHost(written: Fragment): PageHost {
  const { text, start, end } = written;
  const [negated, frames] = [text.startsWith('~'), text.endsWith('>>')];
  const bare = sliceFragment(written, negated ? 1 : 0, text.length - (frames ? 2 : 0));
  if (bare.text.startsWith('/')) {
    const result = parsePcre(sliceFragment(bare, 1, bare.text.length - 1));
    if ('fault' in result) throw new PageRuleSyntaxError(result.fault.message, result.fault.range);
    return { kind: 'PageHost', name: bare.text, regex: result.pattern, negated, frames, start, end };
  }
  const name = hostName(bare.text);
  if (name === undefined) throw new PageRuleSyntaxError(`${quote(bare.text)} is not a host name`, written);
  return { kind: 'PageHost', name, negated, frames, start, end };
}

function hostName(written: string): string | undefined {
  if (written === '*') return written;
  if (/^\[[\da-f:]+\]$/i.test(written)) return written.slice(1, -1).toLowerCase();
  const ending = written.endsWith('.*') ? '.*' : '';
  const stem = written.slice(0, written.length - ending.length).replace(/\.$/, '');
  const name = /[\x80-\xff]/.test(stem) ? domainToASCII(displayText(stem)) : stem.toLowerCase();
  return isAsciiName(name) ? name + ending : undefined;
}
