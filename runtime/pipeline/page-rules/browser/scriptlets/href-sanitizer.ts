import { watch } from '../support/watch.ts';

export default function hrefSanitizer(selector = '', source = ''): void {
  if (!selector) return;
  watch({ attributeFilter: ['href'] }, () => {
    const replaced = new Map<string | null, string>();
    for (const link of document.querySelectorAll(selector)) {
      if (!(link instanceof HTMLAnchorElement) || !link.hasAttribute('href')) continue;
      const url = destinationOf(link, source || 'text');
      if (url === undefined || url === link.href) continue;
      replaced.set(link.getAttribute('href'), url);
      link.setAttribute('href', url);
    }
    if (replaced.size === 0) return;
    // A picture beside a text link often has the same tracking address, and no text to tell its destination.
    for (const link of document.links) {
      const url = replaced.get(link.getAttribute('href'));
      if (url !== undefined) link.setAttribute('href', url);
    }
  });
}

function destinationOf(link: HTMLAnchorElement, source: string): string | undefined {
  try {
    const text = extract(link, source);
    // Only an attribute may be relative: any word of a link's text would pass for a path.
    const url =
      text && !/[\0- ]/.test(text) ? new URL(text, source[0] === '[' ? document.baseURI : undefined) : undefined;
    return url && /^https?:$/.test(url.protocol) ? url.href : undefined;
  } catch {
    return undefined;
  }
}

function extract(link: HTMLAnchorElement, source: string): string | null | undefined {
  if (source === 'text') return link.textContent?.replace(/^[^!-~]+|[^!-~]+$/g, '');
  if (/^\[.+\]$/.test(source)) return link.getAttribute(source.slice(1, -1).trim());
  // `?a?b` is short for `?a ?b`.
  const steps = source.split(/ +/).flatMap((step) => (step[0] === '?' ? step.split(/(?=\?)/) : step));
  return steps.reduce<string | null | undefined>((text, step) => text && applyStep(text, step), link.href);
}

function applyStep(text: string, step: string): string | null | undefined {
  const argument = step.slice(1);
  if (step[0] === '?') return new URL(text).searchParams.get(argument)?.replace(/ /g, '%20');
  if (step[0] === '&') return [...new URL(text).searchParams.keys()][+argument - 1];
  if (step[0] === '/') return new RegExp(argument.slice(0, -1)).exec(text)?.[1];
  if (step === '#') return new URL(text).hash.slice(1);
  if (step === '-base64') return atob(text);
  if (step === '-safebase64') return atob(text.replace(/-/g, '+').replace(/_/g, '/'));
  if (step === '-uricomponent') return decodeURIComponent(text);
  if (step === '+https') return `https://${text.replace(/^(?:https?:)?\/\//, '')}`;
  return step === '-blocked' ? text : undefined;
}
