import { type Fragment, sliceFragment, trimFragment } from '../../source/logical-lines.ts';
import type { Range } from '../../source/source-text.ts';
import type { CosmeticRule, PageHost } from './ast.ts';
import { parseElementQuery } from './element-query.ts';
import { parseHost, splitHosts } from './page-hosts.ts';
import { parseScriptletCall } from './scriptlet-call.ts';
import { ForeignSyntax, PageRuleSyntaxError } from './syntax-error.ts';

type Report = (range: Range, message: string) => void;

export const PAGE_RULE_MARK = /#@?[$?%]{0,2}#|\$@?\$/;
/** AdGuard's conditions, as in `[$path=/page]example.com##.banner`. */
const FOREIGN_PREFIX = /^\[\$.*\]/;
/** Longer than any rule of the public lists, and short enough for the parsers' regexes. */
const MAX_BODY_LENGTH = 16 * 1024;

/** Gives `'other'` for a line that is no page rule, and `undefined`, after a report, for one that cannot be read. */
export function parsePageRule(line: Fragment, report: Report): CosmeticRule | 'other' | undefined {
  const { text, start, end } = line;
  const found = PAGE_RULE_MARK.exec(text);
  if (!found) return 'other';
  const prefix = sliceFragment(line, 0, found.index);
  const isForeign = FOREIGN_PREFIX.test(prefix.text);
  const written = isForeign ? [] : splitHosts(prefix);
  if (!written) return 'other';

  const mark = found[0].replace('@', '');
  const body = trimFragment(sliceFragment(line, found.index + found[0].length));
  const hosts = readHosts(written, report);
  if (!hosts) return undefined;
  const purpose = purposeOf(mark, body.text);
  const rule = { kind: 'CosmeticRule', text, purpose, exception: mark !== found[0], hosts, start, end } as const;
  try {
    return isForeign ? rule : Object.assign(rule, { body: parseBody(mark, body) });
  } catch (error) {
    return error instanceof ForeignSyntax ? rule : reportError(error, report);
  }
}

function reportError(error: unknown, report: Report): undefined {
  if (!(error instanceof PageRuleSyntaxError)) throw error;
  report(error.range, error.message);
}

/** A bad name costs only itself, unless the rule would apply more widely without it. */
function readHosts(written: readonly Fragment[], report: Report): PageHost[] | undefined {
  const hosts: PageHost[] = [];
  let widens = false;
  for (const host of written) {
    try {
      hosts.push(parseHost(host));
    } catch (error) {
      reportError(error, report);
      widens ||= host.text.startsWith('~');
    }
  }
  return hosts.length < written.length && (widens || hosts.every(({ negated }) => negated)) ? undefined : hosts;
}

function purposeOf(mark: string, body: string): CosmeticRule['purpose'] {
  if (mark === '$$' || body.startsWith('^')) return 'HTML filtering';
  return mark.includes('%') || /^(?:\+js\(|\/\/scriptlet)/.test(body) ? 'scriptlet' : 'element hiding';
}

function parseBody(mark: string, body: Fragment): CosmeticRule['body'] {
  const { text, start, end } = body;
  // After `#$#` AdGuard has a style, and Adblock Plus a script.
  const isScript = mark.includes('%') || (mark.includes('$') && !text.endsWith('}'));
  if (mark === '$$' || isScript || text.startsWith('//scriptlet')) throw new ForeignSyntax();
  if (text.length > MAX_BODY_LENGTH)
    throw new PageRuleSyntaxError(`the rule is over ${MAX_BODY_LENGTH} bytes long`, body);
  if (text.startsWith('+js(')) return parseScriptletCall(body);
  const header = /^\^responseheader\(([^()]*)\)$/.exec(text);
  if (header) return { kind: 'HeaderRemoval', name: header[1].trim().toLowerCase(), start, end };
  return parseElementQuery(text.startsWith('^') ? sliceFragment(body, 1) : body);
}
