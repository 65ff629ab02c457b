import { lowerAscii } from '../../base/byte-string.ts';
import { hideCredentials } from '../../base/secrets.ts';
import type { Actions } from '../../engine/actions/table.ts';
import { decodeUrlPart, encodeUnsafe } from '../../message/percent-encoding.ts';
import { HTTP_SCHEME } from '../../message/target.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { isKeyword } from '../exchange/keyword.ts';

/** Where redirect and fast-redirects send a request, if anywhere. */
export function redirectLocation(exchange: Exchange, actions: Actions): string | undefined {
  const { redirect, 'fast-redirects': mode } = actions;
  const { target, environment } = exchange;
  let url = redirect?.[0] === 's' ? substituted(exchange, redirect) : redirect;
  if (mode !== undefined) url = embeddedUrl(url ?? target.path, mode);
  if (url === undefined) return undefined;

  const location = encodeUnsafe(url);
  if (lowerAscii(location) === lowerAscii(target.url)) {
    environment.log.error?.(`Not redirecting ${hideCredentials(target.url)} to itself`);
    return undefined;
  }
  environment.log.redirect?.(`New URL is: ${hideCredentials(location)}`);
  return location;
}

function substituted({ environment, target, skippedFilters }: Exchange, job: string): string | undefined {
  const url = environment.ruleset.filters.redirect(job, target.url, skippedFilters);
  if (url === undefined || HTTP_SCHEME.test(url)) return url;
  environment.log.error?.(`The redirect ${job} gave ${hideCredentials(url)}, which is not an http or https URL`);
  return undefined;
}

function embeddedUrl(text: string, mode: string): string | undefined {
  if (!text.includes('%') || !isKeyword(mode, 'check-decoded-url')) return lastUrlIn(text);
  for (const piece of text.split(/[?&]/).reverse()) {
    const url = lastUrlIn(decodeUrlPart(piece));
    if (url !== undefined) return url;
  }
  return undefined;
}

function lastUrlIn(text: string): string | undefined {
  const from = Math.max(text.lastIndexOf('http://'), text.lastIndexOf('https://'));
  return from < 0 ? undefined : text.slice(from);
}
