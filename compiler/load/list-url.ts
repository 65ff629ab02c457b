/** Whether a config's argument is meant as a URL rather than a file. */
export const looksLikeUrl = (text: string): boolean => /^[a-z][a-z\d+.-]+:\/\//i.test(text);

export function parseListUrl(text: string): URL | undefined {
  return /^https?:\/\/\S+$/i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
}

/** What identifies a list in the lock file: its URL without a user name or password. */
export const lockedUrl = (url: URL): string => url.origin + url.pathname + url.search;

/** What logs, pages and bundles call a list. The query is left out too, since it may hold a token. */
export const publicUrl = (url: URL): string => url.origin + url.pathname;

/** Where an `!#include` of the list at `base` leads, unless that is another origin. */
export function includedUrl(base: URL, name: string): URL | undefined {
  const url = URL.canParse(name, base.href) ? new URL(name, base) : undefined;
  return url?.origin === base.origin ? url : undefined;
}
