import { readUrl } from '../../runtime/engine/decide.ts';
import { parseTunnelTarget } from '../../runtime/message/target.ts';

/** A list in Adblock syntax, from rules that are separated by spaces. */
export const adblock = (rules: string) => `[Adblock]\n${rules.replaceAll(' ', '\n')}\n`;

/** `URL`, then any of `dest:TYPE`, `page:HOST`, `accept:TYPE`, `origin:HOST`, `method:NAME`. No scheme means a tunnel. */
export function requestOf(request: string) {
  const [url, ...words] = request.split(' ');
  const { dest, page, accept, origin, method } = Object.fromEntries(words.map((word) => word.split(':')));
  const headers = [
    dest && `Sec-Fetch-Dest: ${dest}`,
    page && `Referer: https://${page}/`,
    accept && `Accept: ${accept}`,
    origin && `Origin: https://${origin}`,
  ].filter(Boolean);
  return [url.includes('//') ? readUrl(url) : parseTunnelTarget(url), { headers, method }] as const;
}

export const isBlocked = (ruleset, request: string) =>
  ruleset.decide(...requestOf(request)).actions.on.block !== undefined;

export const blockedAmong = (ruleset, requests: string[]) => requests.filter((request) => isBlocked(ruleset, request));
