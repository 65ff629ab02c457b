import { findHeader } from '../../message/head.ts';

const FRAME_DESTINATION = /^(?:iframe|frame|fencedframe|object|embed)$/i;

/** Whether a browser will show the response as a page or a frame, and not hand it to a script. */
export function isNavigation(headers: readonly string[]): boolean {
  // A service worker forwards a navigation with the destination `empty`, so the mode comes first.
  const mode = findHeader(headers, 'sec-fetch-mode');
  if (mode !== undefined) return /^(?:nested-)?navigate$/i.test(mode);
  const destination = findHeader(headers, 'sec-fetch-dest');
  if (destination !== undefined) return /^(?:document|i?frame)$/i.test(destination);

  // Plain HTTP has neither header. Today's browsers ask for an upgrade with every navigation, and with nothing else.
  const accept = findHeader(headers, 'accept') ?? '';
  if (!/^text\/html/i.test(accept)) return false;
  if (findHeader(headers, 'upgrade-insecure-requests') !== undefined) return true;
  if (findHeader(headers, 'x-requested-with') !== undefined) return false;
  return (
    accept.includes('application/xml;q=') || !/Chrome|Firefox|Safari/.test(findHeader(headers, 'user-agent') ?? '')
  );
}

/** Over plain HTTP a frame looks like a followed link, and the answer is `undefined`. */
export function isFrame(headers: readonly string[]): boolean | undefined {
  const destination = findHeader(headers, 'sec-fetch-dest');
  if (destination !== undefined) return FRAME_DESTINATION.test(destination);
  return isNavigation(headers) ? undefined : false;
}
