// Turns a request into the pattern of a one-click rule. The pages use it too, to show what a button would write.
import { toByteString } from '../../runtime/base/byte-string.ts';
import { parseTarget, parseTunnelTarget, type Target } from '../../runtime/message/target.ts';
import type { QuickRuleKind, QuickRuleOrder, RequestSummary } from './api-types.ts';

export const QUICK_RULES: Readonly<Record<QuickRuleKind, { readonly verb: string; readonly actions: string }>> = {
  allow: { verb: 'Allowed', actions: '{-block}' },
  block: { verb: 'Blocked', actions: '{+block{Blocked in the console.}}' },
  pause: { verb: 'Paused', actions: '{+pause-blocking}' },
  exempt: { verb: 'Exempted', actions: '{-https-inspection}' },
};

/** A client chooses the host, and any other character could be a wildcard or begin another kind of line. */
const HOST_NAME = /^[\w-]{1,63}(?:\.[\w-]{1,63}){0,63}$/;
const IPV6_ADDRESS = /^[\da-f.]*:[\da-f:.]+$/;
const IPV4_ADDRESS = /^\d+(?:\.\d+){3}$/;
/** Of a longer path, only the start goes into the rule. */
const MAX_PATH_LENGTH = 200;

export function targetOf({ url }: Pick<RequestSummary, 'url'>): Target | undefined {
  const bytes = toByteString(url);
  return parseTarget(bytes) ?? parseTunnelTarget(bytes);
}

export const hostOf = ({ host }: Target): string => host.toLowerCase().replace(/\.$/, '');

const isPage = ({ type }: RequestSummary): boolean => type?.split(',').includes('document') ?? false;

/** The host of the page that a request belongs to, without `www.`. A page that is being opened is its own. */
export function siteOf(request: RequestSummary): string | undefined {
  const target = targetOf({ url: isPage(request) ? request.url : (request.page ?? request.url) });
  return target && hostOf(target).replace(/^www\.(?=.+\.)/, '');
}

/** `undefined` if the request has no host that a pattern can name. */
export function patternFor({ kind, request, wholeHost }: QuickRuleOrder): string | undefined {
  const site = siteOf(request);
  const target = targetOf(request);
  if (site === undefined || target === undefined) return undefined;
  if (kind === 'pause') return HOST_NAME.test(site) && !IPV4_ADDRESS.test(site) ? `.${site}` : hostPattern(site);

  const name = hostOf(target);
  const host = hostPattern(name);
  if (host === undefined || kind === 'exempt' || wholeHost) return host;
  const path = target.path.split(/[?#]/, 1)[0];
  const isThirdParty = name !== site && !name.endsWith(`.${site}`);
  // A page needs the rest of its host to work, and a third party's tracker has many paths.
  const coversHost = kind === 'allow' ? isPage(request) : isThirdParty;
  return coversHost || path === '/' ? host : host + pathPattern(path);
}

function hostPattern(host: string): string | undefined {
  if (IPV6_ADDRESS.test(host)) return `<${host}>`;
  return HOST_NAME.test(host) ? host : undefined;
}

/** Matches this path with any query. */
function pathPattern(path: string): string {
  const escaped = path
    .slice(0, MAX_PATH_LENGTH)
    .replace(/[^\w/%~=&,;:@!'-]/g, (byte) =>
      '.*+()[]|^$'.includes(byte) ? `\\${byte}` : `\\x${byte.charCodeAt(0).toString(16).padStart(2, '0')}`,
    );
  return path.length > MAX_PATH_LENGTH ? escaped : `${escaped}(\\?|$)`;
}
